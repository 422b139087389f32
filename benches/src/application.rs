//! What it costs to build an application of 100 pages, which share a layout and eight components.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use at_benches::pages::read_template;
use at_benches::report::{Report, Target, Unit, bytes, seconds};
use at_benches::{Fallible, ROOT};

use crate::processes::{dependency, run};

const PAGES: usize = 100;
const EDITS: usize = 5;

const SHARED: &str = "
#[derive(Default)] pub struct Link { url: String, label: String }
#[derive(Default)] pub struct Person { id: u64, name: String }
#[derive(Default)] pub struct Shop {
    language: String, name: String, version: u32, year: u32, links: Vec<Link>, clerk: Option<Person>,
}";

const MODULE: &str = r#"
pub mod pageNUMBER {
    use super::*;
    #[derive(Default)] pub struct Order {
        id: u64, name: String, buyer: Person, count: u32, is_open: bool, state: String,
        remark: Option<String>, keywords: Vec<String>,
    }
    #[derive(Default, Template)] #[template(path = "pageNUMBER.EXTENSION")] pub struct Page {
        shop: Shop, heading: String, summary: String, message: Option<String>, sum: u64,
        query: String, orders: Vec<Order>, page: u32, page_count: u32, next: String,
    }
}"#;

struct Application {
    folder: PathBuf,
    extension: &'static str,
}

impl Application {
    fn write(engine: &str, extension: &'static str) -> Fallible<Application> {
        let folder = Path::new(ROOT).join("target/application").join(engine);
        ["src", "templates"].iter().try_for_each(|part| fs::create_dir_all(folder.join(part)))?;
        let template = |name| read_template(&format!("application/{engine}/{name}.{extension}"));
        let save = |name: &str, text| {
            fs::write(folder.join(format!("templates/{name}.{extension}")), text)
        };
        save("layout", template("layout")?)?;
        save("parts", template("parts")?)?;
        let (mut modules, mut renders) = (String::new(), String::new());
        for number in (0..PAGES).map(|number| number.to_string()) {
            save(&format!("page{number}"), template("page")?.replace("NUMBER", &number))?;
            modules += &MODULE.replace("NUMBER", &number).replace("EXTENSION", extension);
            renders += &format!(
                "len += std::hint::black_box(page{number}::Page::default()).render().unwrap().len();\n"
            );
        }
        let main = format!("fn main() {{ let mut len = 0; {renders} println!(\"{{len}}\"); }}");
        fs::write(
            folder.join("src/main.rs"),
            format!("use {engine}::Template; {SHARED} {modules} {main}"),
        )?;
        let manifest = format!(
            "[package]\nname = \"shop\"\nedition = \"2024\"\n[package.metadata.at]\ntypes = \"rust\"\n\
             [workspace]\n[profile.release]\nstrip = true\n[dependencies]\n{}\n",
            dependency(engine)
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        Ok(Application { folder, extension })
    }

    /// Edits a page and runs cargo. Gives the seconds of processor time, and the peak memory.
    fn after_edit(&self, args: &[&str]) -> Fallible<[f64; 2]> {
        let page = self.folder.join(format!("templates/page7.{}", self.extension));
        fs::write(&page, fs::read_to_string(&page)?.replace("<h1>", "<h1>!"))?;
        let mut command = Command::new("time");
        command
            .arg("--format=%U %S %M")
            .arg(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        let messages = run(command
            .args(args)
            .args(["--quiet", "--target-dir", "target"])
            .current_dir(&self.folder))?;
        let figures = messages.lines().last().unwrap_or_default().split(' ').map(str::parse);
        let [user, system, peak] = figures.collect::<Result<Vec<f64>, _>>()?[..] else {
            return Err("GNU time gave no figures".into());
        };
        Ok([user + system, peak * 1024.0])
    }

    fn binary_size(&self) -> Fallible<f64> {
        let binary =
            self.folder.join("target/release/shop").with_extension(env::consts::EXE_EXTENSION);
        Ok(fs::metadata(binary)?.len() as f64)
    }
}

pub fn builds(report: &mut Report) -> Fallible {
    if !report.wants("100 pages") {
        return Ok(());
    }
    let both =
        [Application::write("at_template", "html.at")?, Application::write("askama", "html")?];
    // The first run builds the dependencies, and so is never the best.
    let best = |args: &[&str], edits| -> Fallible<[[f64; 2]; 2]> {
        let mut best = [[f64::INFINITY; 2]; 2];
        for _ in 0..=edits {
            for (application, best) in both.iter().zip(&mut best) {
                let figures = application.after_edit(args)?;
                *best = if figures[0] < best[0] { figures } else { *best };
            }
        }
        Ok(best)
    };
    let mut add = |name: &str, unit: Unit, [ours, theirs]: [f64; 2], most| {
        report.add(
            &format!("100 pages: {name}"),
            unit,
            ours,
            &[("askama", theirs)],
            Target::AtMost(most),
        );
    };
    add("check after an edit", seconds, best(&["check"], EDITS)?.map(|[time, _]| time), 1.0);
    add("debug build after an edit", seconds, best(&["build"], EDITS)?.map(|[time, _]| time), 1.0);
    let release = best(&["build", "--release"], 1)?;
    add("release build", seconds, release.map(|[time, _]| time), 1.5);
    add("its memory", bytes, release.map(|[_, peak]| peak), 1.5);
    add("the binary", bytes, [both[0].binary_size()?, both[1].binary_size()?], 1.5);
    Ok(())
}
