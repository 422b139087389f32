//! The macros that compile a template in place. Each passes on `$crate`, so that the dependency can
//! have any name.

/// Compiles a template into code that builds a `String`.
///
/// Names are Rust variables and functions, or are given after the template. They are borrowed, never
/// moved. Put `fbld` or `vex` before the text for those notations.
///
/// ```
/// use at_template::at;
///
/// let (name, inbox) = ("Ada", ["hello", "news"]);
/// assert_eq!(at!("Hello @name, @(n + 1) new", n = inbox.len()), "Hello Ada, 3 new");
/// assert_eq!(at!("@for(mail in inbox, sep: \", \"){@mail.upper()}"), "HELLO, NEWS");
/// ```
///
/// # Panics
/// If the template fails on its data, as by dividing by zero. The message shows the place.
#[macro_export]
macro_rules! at {
    ($($input:tt)*) => { $crate::compiled::at!($crate $($input)*) };
}

/// As [`at!`], but escapes each piece of data for its place in the page, and gives
/// [`Html`](crate::Html).
///
/// ```
/// let (url, label) = ("/find?q=a b", "Tea & cake");
/// let link = at_template::html!(r#"<a href="@url">@label</a>"#);
/// assert_eq!(link.as_str(), r#"<a href="/find?q=a%20b">Tea &amp; cake</a>"#);
/// ```
///
/// # Panics
/// As [`at!`].
#[macro_export]
macro_rules! html {
    ($($input:tt)*) => { $crate::compiled::html!($crate $($input)*) };
}

/// As [`at!`], but writes to any [`fmt::Write`](std::fmt::Write) and gives a
/// [`fmt::Result`](std::fmt::Result), as `write!` does.
///
/// ```
/// let mut out = String::from("You have ");
/// at_template::at_write!(out, "@n items", n = 3)?;
/// assert_eq!(out, "You have 3 items");
/// # Ok::<(), std::fmt::Error>(())
/// ```
///
/// # Panics
/// As [`at!`].
#[macro_export]
macro_rules! at_write {
    ($out:expr, $($input:tt)*) => {{
        let text = $crate::compiled::at!($crate $($input)*);
        use $crate::compiled::Write as _;
        $out.write_str(&text)
    }};
}

/// Renders a template that needs no data during the build, and gives a `&'static str`.
///
/// ```
/// const PAIR: &str = at_template::at_const!("@define[P][a b][@a, @b][@P[x][y]]");
/// assert_eq!(PAIR, "x, y");
/// ```
#[macro_export]
macro_rules! at_const {
    ($($input:tt)*) => { $crate::compiled::at_const!($crate $($input)*) };
}

/// As [`at!`], for a file under the crate's `templates` folder, whose name picks its notation and
/// escaping.
///
/// ```
/// let mail: String = at_template::include_at!("mail.txt.at", name = "Ada");
/// assert_eq!(mail, "Dear Ada,\n");
/// ```
///
/// # Panics
/// As [`at!`].
#[macro_export]
macro_rules! include_at {
    ($($input:tt)*) => { $crate::compiled::include_at!($crate $($input)*) };
}
