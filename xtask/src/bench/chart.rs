//! A table's times as an SVG of dots on a logarithmic scale.

use super::figures::{Figure, Table, rounded};

const COLOURS: [&str; 3] = ["#0072b2", "#009e73", "#d55e00"];
const LEFT: f64 = 330.0;
const DECADE: f64 = 90.0;
const ROW: f64 = 22.0;
/// The powers of ten, in milliseconds, that the axis spans.
const POWERS: std::ops::RangeInclusive<i32> = -1..=4;

pub(super) fn draw(table: &Table) -> String {
    let all = table.columns.iter().take(1).flat_map(|it| &it.figures);
    let rows: Vec<_> = all.filter(|it| !matches!(it.1, Figure::Amount(..))).map(|it| &it.0).collect();
    let (first, last) = (f64::from(*POWERS.start()), f64::from(*POWERS.end()));
    let x = |milliseconds: f64| (LEFT + DECADE * (milliseconds.log10().clamp(first, last) - first)).round();
    let top = ROW * (table.columns.len() + 1) as f64;
    let (width, bottom) = (x(f64::MAX) + 40.0, top + ROW * rows.len() as f64);
    let text = |x: f64, y: f64, anchor: &str, text: &str| {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('`', "");
        format!(r#"<text x="{x}" y="{}" text-anchor="{anchor}">{text}</text>"#, y + 4.0)
    };
    let dot =
        |x: f64, y: f64, colour: &str| format!(r#"<circle cx="{x}" cy="{y}" r="5" fill="{colour}" opacity="0.85"/>"#);
    let line = |x1: f64, y1: f64, x2: f64, y2: f64| format!(r##"<path d="M{x1} {y1}L{x2} {y2}" stroke="#ddd"/>"##);

    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{}" font-family="sans-serif" font-size="12">"#,
            bottom + ROW
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    for time in POWERS.map(|it| 10_f64.powi(it)) {
        let label = if time < 1000.0 {
            format!("{time} ms")
        } else {
            format!("{} s", rounded(time / 1000.0).trim_end_matches(".0"))
        };
        parts.extend([
            line(x(time), top - ROW / 2.0, x(time), bottom - ROW / 2.0),
            text(x(time), bottom, "middle", &label),
        ]);
    }
    let y = |row: usize| top + ROW * row as f64;
    for (row, name) in rows.iter().enumerate() {
        parts.extend([text(LEFT - 12.0, y(row), "end", name), line(LEFT, y(row), x(f64::MAX), y(row))]);
    }
    for (index, (column, colour)) in table.columns.iter().zip(COLOURS).enumerate() {
        let legend = ROW * (index as f64 + 0.7);
        parts.extend([dot(LEFT, legend, colour), text(LEFT + 12.0, legend, "start", &column.title)]);
        parts.extend(
            rows.iter().enumerate().filter_map(|(row, name)| Some(dot(x(column.get(name)?.value()), y(row), colour))),
        );
    }
    parts.join("\n") + "\n</svg>\n"
}
