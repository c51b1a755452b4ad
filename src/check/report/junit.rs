//! JUnit XML, with a test case for each document.

use crate::check::checked::{CheckStatus, Checked};
use crate::markup::Escaped;

pub fn junit(results: &[Checked]) -> String {
    let errors = results.iter().filter(|checked| checked.status == CheckStatus::Failed).count();
    let failures = results.iter().filter(|checked| !checked.passes()).count() - errors;
    let counts = format!(r#"name="reglet" tests="{}" failures="{failures}" errors="{errors}""#, results.len());
    let cases = results.iter().map(|checked| {
        let case = format!(r#"    <testcase classname="reglet.check" name="{0}" file="{0}""#, Escaped(&checked.file));
        if checked.passes() {
            return case + "/>\n";
        }
        let lines = checked.explanation();
        let tag = if checked.status == CheckStatus::Failed { "error" } else { "failure" };
        let message = Escaped(lines.first().map_or("", String::as_str));
        let kind = checked.status.name();
        format!(
            "{case}>\n      <{tag} type=\"{kind}\" message=\"{message}\">{}</{tag}>\n    </testcase>\n",
            Escaped(&lines.join("\n"))
        )
    });
    let cases: String = cases.collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}
