//! The table of ratios.

/// What a ratio should be.
#[derive(Clone, Copy)]
pub enum Target {
    None,
    Below(f64),
    AtMost(f64),
    AtLeast(f64),
}

/// One measurement of ours, beside what it is compared with.
pub struct Row {
    pub name: String,
    pub against: &'static str,
    pub ratio: f64,
}

/// Prints rows as they are measured.
pub struct Report {
    filters: Vec<String>,
    pub rows: Vec<Row>,
}

/// Shows an amount with its unit.
pub type Unit = fn(f64) -> String;

pub fn seconds(amount: f64) -> String {
    scaled(amount * 1e9, &["ns", "µs", "ms", "s"])
}

pub fn bytes(amount: f64) -> String {
    scaled(amount, &["B", "kB", "MB", "GB"])
}

pub fn count(amount: f64) -> String {
    if amount < 1e6 { format!("{amount:.0}") } else { format!("{:.0} M", amount / 1e6) }
}

fn scaled(mut amount: f64, mut units: &[&str]) -> String {
    while amount >= 1000.0 && units.len() > 1 {
        (amount, units) = (amount / 1000.0, &units[1..]);
    }
    let digits = usize::from(amount < 100.0) + usize::from(amount < 10.0);
    format!("{amount:.digits$} {}", units[0])
}

impl Report {
    /// Only what has one of `filters` in its name is measured; with none, everything is.
    pub fn new(filters: Vec<String>) -> Report {
        Report { filters, rows: Vec::new() }
    }

    pub fn filters(&self) -> &[String] {
        &self.filters
    }

    pub fn wants(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }

    pub fn print_heading() {
        print_line(["Workload", "At", "Against", "Theirs", "Ratio", "Target", "Others"]);
        print_line(
            [34, 9, 14, 9, 6, 13, 6].map(|width| "-".repeat(width)).each_ref().map(|s| &**s),
        );
    }

    /// Compares with the first of `theirs`, and shows the rest beside it.
    pub fn add(
        &mut self,
        name: &str,
        unit: Unit,
        ours: f64,
        theirs: &[(&'static str, f64)],
        target: Target,
    ) {
        let (against, amount) = theirs[0];
        let others: Vec<_> =
            theirs[1..].iter().map(|(name, amount)| format!("{name} {}", unit(*amount))).collect();
        let ratio = ours / amount;
        let (shown, target) = (format!("{ratio:.2}"), target.verdict(ratio));
        print_line([
            name,
            &unit(ours),
            against,
            &unit(amount),
            &shown,
            &target,
            &others.join(", "),
        ]);
        self.rows.push(Row { name: name.to_owned(), against, ratio });
    }

    /// Adds the geometric mean of some rows, if they were all measured.
    pub fn add_mean(&mut self, name: &str, of: &[&str], target: Target) {
        let rows: Vec<_> = self.rows.iter().filter(|row| of.contains(&&*row.name)).collect();
        if rows.len() == of.len() {
            let mean =
                rows.iter().map(|row| row.ratio).product::<f64>().powf(1.0 / of.len() as f64);
            print_line([
                name,
                "",
                rows[0].against,
                "",
                &format!("{mean:.2}"),
                &target.verdict(mean),
                "",
            ]);
        }
    }
}

impl Target {
    fn verdict(self, ratio: f64) -> String {
        let (sign, bound, met) = match self {
            Target::None => return String::new(),
            Target::Below(bound) => ("<", bound, ratio < bound),
            Target::AtMost(bound) => ("≤", bound, ratio <= bound),
            Target::AtLeast(bound) => ("≥", bound, ratio >= bound),
        };
        format!("{sign} {bound} {}", if met { "met" } else { "MISSED" })
    }
}

fn print_line([name, ours, against, theirs, ratio, target, others]: [&str; 7]) {
    println!(
        "| {name:34} | {ours:>9} | {against:14} | {theirs:>9} | {ratio:>6} | {target:13} | {others}"
    );
}
