//! Templates filled in, without layout.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::limits::Limits;

fn merge(name: &str, template: &str, data: &str, options: MergeOptions) -> Result<Merge> {
    let source = Rows::from_bytes("rows", data);
    Merge::new(Input::from_text(name, template), source, options, &Options::default())
}

/// Each document's text, or its error.
fn filled_with(name: &str, template: &str, data: &str, options: MergeOptions) -> Vec<String> {
    let text = |input: Input| String::from_utf8(input.bytes(&Limits::default()).unwrap().into()).unwrap();
    match merge(name, template, data, options) {
        Ok(merge) => {
            merge.records().map(|record| merge.fill(&record).map_or_else(|error| error.to_string(), text)).collect()
        }
        Err(error) => vec![error.to_string()],
    }
}

fn filled(template: &str, data: &str) -> Vec<String> {
    filled_with("t.html", template, data, MergeOptions::default())
}

fn grouped_by(field: &str) -> MergeOptions {
    MergeOptions { grouping: Grouping::Field(field.into()), ..MergeOptions::default() }
}

#[track_caller]
fn check(data: &str, cases: &[(&str, &str)]) {
    let wrong: Vec<_> = cases
        .iter()
        .map(|&(template, expected)| (template, expected, filled(template, data).concat()))
        .filter(|(_, expected, found)| match expected.strip_prefix('!') {
            Some(message) => !found.contains(message),
            None => found != expected,
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn decimals_are_exact() {
    check(
        "note,a,b,big,none\n,0.1,0.20,12345678901234567.89,",
        &[
            ("{{ a | decimal + b | decimal }} {{ -(a | decimal) * 3 }} {{ b * a | decimal }}", "0.30 -0.3 0.020"),
            ("{{ big | decimal + 0.01 }} {{ (a | decimal + 1) ** 2 }}", "12345678901234567.90 1.21"),
            ("{{ 7 // (b | decimal * 10) }} {{ -7 % (b | decimal * 10) }}", "3 1.00"),
            ("{{ (a | decimal / 30 * 1.5) | number(2) }} {{ (100.1 - 100.095) | number(2) }}", "0.01 0.01"),
            ("{{ 1 if a | decimal * 3 == 0.3 and 0 < a | decimal < 1 and not a | decimal - 0.1 }}", "1"),
            (
                "{{ [a | decimal, 5, 0] | max }} {{ [a | decimal, 5, -1] | min }} {{ [a | decimal] | select('>', 1) | list }}",
                "5 -1 []",
            ),
            (
                "{{ 1.005 | round(2) }} {{ '2.5' | decimal | round }} {{ '1251' | decimal | round(-2, 'floor') }}",
                "1.01 3 1200",
            ),
            (
                "{{ '%s %.2f' | format(b | decimal, '1.005' | decimal) }} {{ '{:.2f}'.format('2.675' | decimal) }}",
                "0.20 1.01 2.68",
            ),
            ("{{ [a, b, none] | sum }} {{ none | decimal(0) }}", "0.30 0"),
            ("{{ row.none | decimal }}", "!rows:2: error[data]: in row 1, column `none`: an empty field"),
            ("{{ a | decimal / 0 }}", "!t.html:1:16: error[template]: in row 1: cannot calculate 0.1 / 0"),
        ],
    );
}

#[test]
fn operators_keep_their_meaning_and_their_order() {
    check(
        "é\n3",
        &[
            ("{{ 1 + 2 * 3 - (4 - 1) }} {{ 7 / 2 }} {{ 7 // 2 }} {{ 2 ** 3 % 5 }} {{ 1 / 3 * 3 }}", "4 3.5 3 3 1.0"),
            ("{{- 'a' ~ 1 + 0 if false else é * 2 -}} {{ -(é | int) }} {{ [1] + [é | int] }}", "33-3 [1, 3]"),
            ("{{ 'y' if (é if é else 0) not in ['1'] and 4 is divisibleby 2 and é is in [é] }}", "y"),
            (
                "{% set n = namespace(l=[], t=0) %}{% for i in range(3) %}{% set n.l = n.l + [i] %}{% set n.t = i + n.t %}{% endfor %}{{ n.l }}{{ n.t }}",
                "[0, 1, 2]3",
            ),
            ("{% set a, b = é, (é, 1) %}{{ {'k': {'v': a}}.k.v }}{{ b[1] }}{{ 'x' if false }}", "31"),
            ("{% for a in [[1, [2]]] recursive %}{{ loop(a) if a is sequence else a }}{% endfor %}", "12"),
            ("{% block a %}{{ é }}{% endblock %}{{ self.a() | int + 1 }}", "34"),
            (
                "{{ 1 + 2 }}\n{{ 1 + 2 }} {{ 2 * nope }}",
                "!t.html:2:18: error[missing-field]: row 1 has no field for `nope`",
            ),
            ("{{ row.nope }}", "!no field for `row.nope`"),
            ("{{ 1 + }}", "!t.html:1:8: error[template]"),
        ],
    );
}

#[test]
fn a_file_has_one_decimal_mark() {
    let template = "{{ a | number(3) }} {{ '1.250' | decimal }}";
    assert_eq!(filled(template, "a;b\n1.000;x\n2;1.234,50")[0], "1,000.000 1.250");
    assert_eq!(filled(template, "a,b\n\"1,000\",2.5")[0], "1,000.000 1.250");
    assert_eq!(filled(template, "a,b\n1.000,x")[0], "1.000 1.250");
    assert!(
        filled(template, "a;b\n1;x\n1.000;x")[1]
            .starts_with("rows:3: error[data]: in row 2, column `a`: the point in `1.000`")
    );
    // Where columns disagree, each has its own.
    assert_eq!(filled(template, "a;item\n1.000;1.1\n2,5;1.2")[0], "1,000.000 1.250");
    assert!(filled(template, "a;item;b\n1.000;1.1;2,5")[0].contains("--decimal-mark"));
    check(
        "a;b;c\n1.000;0,125;ca. 2.000 kg",
        &[
            ("{% macro m(x) %}{{ x }}{% endmacro %}{{ m(b | decimal * 8) | int }} {{ m(a) | int }}", "1 1000"),
            ("{{ a | int }} {{ a | float }} {{ c.split()[1] | decimal }}", "1000 1000.0 2000"),
            ("{% macro m() %}{{ b | decimal * 11 }}{% endmacro %}{{ m() | number(2) }}", "1.38"),
        ],
    );
}

#[cfg(feature = "locales")]
#[test]
fn locales_write_as_cldr_says() {
    check(
        "n,day\n-1234567.505,2026-03-09",
        &[
            ("{{ n | number(2, locale='de') }} {{ n | number(0, locale='en_IN') }}", "-1.234.567,51 -12,34,568"),
            ("{{ n | currency('EUR', locale='fr-FR') }}", "-1\u{202f}234\u{202f}567,51\u{a0}€"),
            (
                "{{ n | currency('JPY') }} {{ 5 | currency('usd') }} {{ -0.001 | currency('USD') }}",
                "-¥1,234,568 $5.00 $0.00",
            ),
            (
                "{{ day | date }} / {{ day | date(locale='en-US') }} / {{ day | date(locale='ja') }}",
                "9 March 2026 / March 9, 2026 / 2026年3月9日",
            ),
            (
                "{{ day | date('medium', locale='de') }} {{ day | date('full', locale='de') }}",
                "09.03.2026 Montag, 9. März 2026",
            ),
            (
                "{{ day | date('%-d %B', locale='pl') }} {{ day | date('%B %Y %%B', locale='pl') }}",
                "9 marca marzec 2026 %B",
            ),
            ("{{ n | number(locale='qq') }}", "!no data for the locale `qq`"),
        ],
    );
}

#[test]
fn captured_text_is_what_it_is_in_jinja() {
    check(
        "n,v,empty,c\n3,a&b <i>,,red;x",
        &[
            (
                "{% macro m(x) %}{{ x }}{% endmacro %}{{ m(n) | int + 1 }} {{ m(n) | length }} {{ 1 if m(n) == n }}",
                "4 1 1",
            ),
            ("{% set s %}{{ empty }}{% endset %}{{ 'Has' if s else 'Empty' }}", "Empty"),
            (
                "{% set s %}<b>{{ v }}</b>{% endset %}{{ s }}{{ s | safe }}",
                "<b>a&amp;b &lt;i&gt;</b><b>a&amp;b &lt;i&gt;</b>",
            ),
            (
                "{% set s | trim %} {{ v }} {% endset %}{{ s.strip() }}|{{ s | title }}|{{ s[:1] }}",
                "a&amp;b &lt;i&gt;|A&amp;b &lt;i&gt;|a",
            ),
            ("{% filter upper %}<b>{{ v }}</b>{% endfilter %}", "<B>A&amp;B &lt;I&gt;</B>"),
            (
                "{{ v | replace(' ', '<br>' | safe) }} {{ [n, v] | join('<br>' | safe) }}",
                "a&amp;b<br>&lt;i&gt; 3<br>a&amp;b &lt;i&gt;",
            ),
            ("{% autoescape false %}{{ v }}{{ v | e }}{% endautoescape %}", "a&b <i>a&amp;b &lt;i&gt;"),
            ("{% macro m() %}[{{ caller() | length }}]{% endmacro %}{% call m() %}{{ n }}{% endcall %}", "[1]"),
            (
                "{% macro m(x) %} a: {{ x }}; {% endmacro %}<p style='{{ m(c) | trim ~ c }}'>",
                "<p style='a: red\\3b x;red\\3b x'>",
            ),
            ("<style>{{ 'p { a: %s }' | safe | format(c) }}</style>", "<style>p { a: red\\3b x }</style>"),
        ],
    );
}

#[test]
fn jinja_s_filters_are_there() {
    check(
        "a\none two three",
        &[
            (
                "{{ a | urlencode }} {{ a | tojson }} {{ a | wordcount }}",
                "one%20two%20three &quot;one two three&quot; 3",
            ),
            (
                "{{ a | truncate(9, leeway=0) }} {{ a | truncate(9, true, '!', 0) }} [{{ 'ab' | center(5) }}]",
                "one... one two ! [  ab ]",
            ),
            (
                "{{ '%s: %.1f' % (a, 2) }} {{ [1, 2] | sort(true) }} {{ {'q': 'a b/'} | urlencode }}",
                "one two three: 2.0 [2, 1] q=a+b%2F",
            ),
            ("{% macro m() %}{% endmacro %}{{ [m, range, a] | select('callable') | list | length }}", "2"),
            ("{{ a | wordwrap(7, wrapstring='<br>' | safe) }}", "one two<br>three"),
            ("{{ a | wordwrap(7) | indent('>') }}", "one two\n&gt;three"),
            (
                "{{ '<p>a &eacute;\n <b>b' | striptags }} {{ '<' | e | forceescape }} {{ 1500 | filesizeformat }}",
                "a é b &amp;lt; 1.5 kB",
            ),
            ("<p{{ {'id': a, 'x': none} | xmlattr }}>{{ [a] | random }}", "<p id=\"one two three\">one two three"),
            (
                "{{ 'see (www.a.example).' | urlize }}",
                "see (<a href=\"https://www.a.example\" rel=\"noopener\">www.a.example</a>).",
            ),
            (
                "{% set c, j = cycler(1, 2), joiner('+') %}{% for _ in 'abc' %}{{ j() }}{{ c.next() }}{% endfor %}",
                "1+2+1",
            ),
        ],
    );
}

#[test]
fn values_that_multiply_meet_a_limit() {
    let repeat = |step: &str| {
        format!(
            "{{% set n = namespace(s=[1]) %}}{{% for _ in range(99999) %}}{{% set n.s = {step} %}}{{% endfor %}}{{{{ n.s }}}}"
        )
    };
    check(
        "a\n1",
        &[
            (&repeat("[[n.s]]"), "!nesting limit"),
            (&repeat("n.s | batch(1)"), "!nesting limit"),
            (&repeat("[n.s, n.s]"), "!template-work limit"),
            (&repeat("n.s + n.s"), "!template-work limit"),
            (&repeat("n.s[0:]"), "[1]"),
            (&repeat("[n]"), "!cannot hold a namespace"),
            ("{% macro m(a) %}{{ m(dict(a=a, b=a)) }}{% endmacro %}{{ m(1) }}", "!template-work limit"),
            (&format!("{{{{ 1{} }}}}", "+1".repeat(100_000)), "!more than 1000 parts"),
        ],
    );
}

#[test]
fn filling_can_be_cancelled_and_has_a_time_limit() {
    let code = |template: Input, options: &Options| {
        let merge =
            Merge::new(template, Rows::from_reader("rows", &b"a\nabc"[..]).unwrap(), MergeOptions::default(), options)
                .unwrap();
        merge.fill(&merge.records().next().unwrap()).unwrap_err().to_string()
    };
    let (template, cancel) = (Input::html("{% for _ in a %}{% endfor %}"), crate::Cancel::default());
    cancel.cancel();
    assert!(code(template.clone().with_cancel(cancel), &Options::default()).contains("error[cancelled]"));
    let mut options = Options::default();
    options.limits.time = std::time::Duration::ZERO;
    assert!(code(template, &options).contains("the time limit"));
}

#[test]
fn deep_recursion_needs_no_deep_stack_of_the_caller() {
    let fill = || filled("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "a\n1").concat();
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(fill).unwrap();
    assert!(thread.join().unwrap().contains("recursion limit"));
}

#[test]
fn rows_are_grouped_wherever_they_stand() {
    let template = "{{ document_number }}{{ no }}:{{ rows | sum(attribute='net_price') }}";
    let data = "No,Net Price\nA,1\nB,2\nA,3\nC,4\nC,5";
    assert_eq!(filled_with("t.html", template, data, grouped_by("no")), ["1A:4", "2B:2", "3C:9"]);
    let pairs = MergeOptions { grouping: Grouping::Chunk(2.try_into().unwrap()), ..MergeOptions::default() };
    assert_eq!(filled_with("t.html", template, data, pairs), ["1A:3", "2A:7", "3C:5"]);
    assert!(filled_with("t.html", template, data, grouped_by("id"))[0].contains("no column `id` to group by"));
    assert!(
        filled_with("t.html", "{{ rows | sum('typo') }}", data, grouped_by("no"))[0].contains("no field for `typo`")
    );
}

#[test]
fn a_faulty_row_fails_each_document_that_it_may_belong_to() {
    let fails = |data| {
        let documents = filled_with("t.html", "{{ no }}", data, grouped_by("no"));
        documents.iter().map(|text| text.contains("error[data]")).collect::<Vec<_>>()
    };
    assert_eq!(fails("no,a\nA,1\nB,1\nA,1,5\nC,1"), [true, false, false]);
    assert_eq!(fails("a,no\n1,A\n1,B\n1,5,B\n1,C\n1,D"), [false, true, true, false]);
    assert_eq!(fails("{\"a\": 1}\n{\"a\": 2}"), [true]);
}

#[test]
fn a_last_row_that_looks_like_a_total_gets_a_warning() {
    let warns = |last: &str| {
        let merge = merge("t.html", "", &format!("id;name;sum\n1;A;1,50\n2;B;2,25\n{last}"), MergeOptions::default());
        merge.unwrap().diagnostics().iter().any(|warning| warning.code() == "total-row")
    };
    assert_eq!([";Summe:;9", ";;3,75", "Total (EUR);;9"].map(warns), [true; 3]);
    assert_eq!(["3;C;3,75", "4;Total Ltd;1", "4;;1"].map(warns), [false; 3]);
}

#[test]
fn fields_are_named_in_any_script() {
    assert_eq!(filled("{{ straße }} {{ 氏名 }} {{ नाम }} {{ é }}", "Straße,氏名,नाम,E\u{301}\na,b,c,d"), ["a b c d"]);
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..ProptestConfig::default() }
}

/// A whole number of `10^-decimals`, as a spreadsheet writes it with these marks.
fn typed(units: i64, decimals: u32, [point, group]: [&str; 2]) -> String {
    let (whole, fraction) = (units.abs() / 10i64.pow(decimals), units.abs() % 10i64.pow(decimals));
    let whole = if whole < 1000 { whole.to_string() } else { format!("{}{group}{:03}", whole / 1000, whole % 1000) };
    format!("{}{whole}{point}{fraction:01$}", if units < 0 { "-" } else { "" }, decimals as usize)
}

/// Halves away from zero.
fn divide(dividend: i64, divisor: i64) -> i64 {
    (dividend + dividend.signum() * divisor / 2) / divisor
}

const BILL: &str = "{% set n = namespace(net=0, tax=0) %}{% for row in rows %}\
    {% set net = (row.quantity | READ * row.price | READ) | round(2) %}{% set n.net = n.net + net %}\
    {% set n.tax = n.tax + (net * row.rate | READ / 100) | round(2) %}{% endfor %}\
    {{ n.net | number(2, group='') }} {{ (n.net + n.tax) | number(2, group='') }} \
    {{ rows | sum('price') | number(2, group='') }}";

/// Each holds its value at `@`.
const HTML_PLACES: [&str; 14] = [
    "<p>@",
    "<b title=\"it's >\">@</b>",
    "a < b @",
    "<@>",
    "AT&@",
    "<textarea>x@</textarea>",
    "<pre>x@</pre>",
    "<table><tr><td>@</table>",
    "<svg><text>@</text></svg>",
    "<script>'<!--<style>'</script>@",
    "<!-- <style> -->@",
    "<i title=@ data-end></i>",
    "<i title='@'></i>",
    "<i class=a'b title=\"@\"></i>",
];
const MARKDOWN_PLACES: [&str; 16] = [
    "@",
    "# x @",
    "- @\n- x",
    "> x\n> @",
    "It`s\n\n@",
    "*x @ x*",
    "`@`",
    "``x @ x``",
    "~~~\n@\n~~~",
    "```\nx @\n```",
    "x\n\n    @",
    "1. x\n\n   ```\n   @\n   ```",
    "| x |\n|---|\n| @ |",
    "<div>\n@\n</div>",
    "[@](a) \\@",
    "x <i title=\"@\"></i>",
];
const AWKWARD: [&str; 32] = [
    "<b>",
    "</textarea>",
    "</pre>",
    "&amp;",
    "amp;",
    "\"",
    "'",
    "`",
    "```",
    "~~~",
    "*",
    "_",
    "\\",
    "|",
    "[a](b)",
    "# ",
    "1.",
    "- ",
    "-->",
    "<!--",
    "{{ v }}",
    "\n",
    "\n\n",
    " ",
    "    ",
    "=",
    ">",
    "a",
    "7",
    "é",
    "http://a.b",
    "---",
];
/// The ways of a value into the output.
const ROUTES: [&str; 7] = [
    "{{ v }}",
    "{{ m(v) }}",
    "{{ s }}",
    "{{ v | e }}",
    "{{ (s ~ '') | trim }}",
    "{{ v | replace('☃', '<br>' | safe) }}",
    "{{ [v] | join('<br>' | safe) }}",
];

/// All of a document's text, and that of its `title` attributes.
fn page_text(input: &Input) -> String {
    let dom = input.dom(&Limits::default(), &Diagnostics::default()).unwrap();
    let titles = dom.elements().filter_map(|(_, element)| element.attr("title"));
    titles.fold(dom.text_content(dom.root()), |text, title| text + title)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_bill_agrees_with_integer_arithmetic_in_cents(
        // Thousandths, cents and tenths of a per cent. Halves are common, as they are what goes wrong.
        lines in prop::collection::vec(
            (prop_oneof![1i64..2_000_000, (1i64..40).prop_map(|halves| halves * 500)], -99_999i64..9_999_999, 0i64..270),
            1..12,
        ),
        marks in prop::sample::select(vec![[".", ","], [",", "."], [",", " "], [".", ""]]),
        filter in prop::sample::select(vec!["decimal", "float"]),
    ) {
        let (mut data, mut net, mut tax, mut prices) = (String::from("no;quantity;price;rate\n"), 0, 0, 0);
        for (quantity, price, rate) in lines {
            data += &format!("A;{};{};{}\n", typed(quantity, 3, marks), typed(price, 2, marks), typed(rate, 1, marks));
            let cents = divide(quantity * price, 1000);
            net += cents;
            tax += divide(cents * rate, 1000);
            prices += price;
        }
        let expected = [net, net + tax, prices].map(|cents| typed(cents, 2, [".", ""])).join(" ");
        prop_assert_eq!(filled_with("t.html", &BILL.replace("READ", filter), &data, grouped_by("no")), [expected]);
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn an_awkward_value_is_text_wherever_it_is_put(
        is_markdown: bool,
        places in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&ROUTES[..])), 1..4),
        parts in prop::collection::vec(prop::sample::select(&AWKWARD[..]), 1..6),
    ) {
        let (name, all) = if is_markdown { ("t.md", &MARKDOWN_PLACES[..]) } else { ("t.html", &HTML_PLACES[..]) };
        let body: Vec<_> = places.iter().map(|(place, route)| place.get(all).replace('@', route)).collect();
        let template = "{% macro m(x) %}{{ x }}{% endmacro %}{% set s %}{{ v }}{% endset %}".to_owned() + &body.join("\n\nx\n\n");
        let value = parts.concat();
        prop_assume!(!value.trim().is_empty());
        // The page has to be what it is for a harmless word, with the value in that word's places.
        let [page, harmless] = [value.trim(), "¤"].map(|value| {
            let data = serde_json::json!({ "v": value }).to_string();
            let merge = merge(name, &template, &data, MergeOptions::default()).unwrap();
            page_text(&merge.fill(&merge.records().next().unwrap()).unwrap())
        });
        prop_assert!(harmless.matches('¤').count() >= places.len(), "{template}: {harmless}");
        prop_assert_eq!(page, harmless.replace('¤', value.trim()), "{}", template);
    }
}
