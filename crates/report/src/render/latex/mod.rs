//! LaTeX that fits a width, and needs only booktabs and pgfplots.

mod layout;
mod numbers;
mod tabular;
mod text;

use std::str::FromStr;

use layout::Layout;
pub(crate) use numbers::numbers;
pub(crate) use text::{Font, escape};

use crate::chart::Figure;
use crate::table::Table;

const POINTS_PER_CM: f64 = 72.27 / 2.54;

/// `\@nodocument` is `\relax` once a document has begun.
const OPENING: &str = r"% Compile this file, or \input it in a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\modecheckend{}
\else
  \documentclass{article}
  \usepackage[margin=18mm]{geometry}
  \usepackage{booktabs,graphicx}
  \def\modecheckend{\end{document}}
  \begin{document}
\fi
";

/// Widths are worked out for Computer Modern, which is wider than most fonts. This is for the others.
const FIT: &str = r"\def\mcfit#1{\noindent{\setbox0=\hbox{#1}\ifdim\wd0>\mcwidth\relax\ifdefined\resizebox
  \resizebox{0.998\dimexpr\mcwidth\relax}{!}{\box0}\else\box0 \fi\else\box0 \fi}\par}%
";

/// The width that tables and figures must fit. The line's width holds too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Width(Option<f64>);

impl Width {
    /// What the layout is made for. With no width given, that is one column of two.
    pub(crate) fn points(self) -> f64 {
        self.0.unwrap_or(8.5 * POINTS_PER_CM)
    }

    /// Defines `\mcwidth`, and `\mcfit`, which sets a box that is no wider.
    fn definitions(self) -> String {
        let width = match self.0 {
            Some(it) => format!("\\ifdim\\linewidth<{it:.2}pt \\linewidth\\else {it:.2}pt\\fi"),
            None => "\\linewidth".to_owned(),
        };
        format!("\\edef\\mcwidth{{\\the\\dimexpr{width}\\relax}}%\n{FIT}")
    }
}

impl FromStr for Width {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let units = [
            ("cm", POINTS_PER_CM),
            ("mm", POINTS_PER_CM / 10.0),
            ("in", 72.27),
            ("pt", 1.0),
            ("bp", 72.27 / 72.0),
            ("pc", 12.0),
        ];
        let read = |(unit, size): (&str, f64)| {
            Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * size)
        };
        let points = units.into_iter().find_map(read);
        let points = points.ok_or("write a length in cm, mm, in, pt, bp or pc, such as 8.5cm")?;
        match (3.999..=100.001).contains(&(points / POINTS_PER_CM)) {
            true => Ok(Self(Some(points))),
            false => Err("the width must be from 4cm to 100cm"),
        }
    }
}

/// A table with no float and no caption.
pub(crate) fn table(table: &Table, width: Width) -> String {
    let layout = Layout::new(table, width.points(), true);
    let advice = match layout.is_long() {
        true => "It breaks across pages, so \\input it outside any float.",
        false => "\\input it in a table environment, with your own caption.",
    };
    file(table, advice, width, &layout.tex())
}

/// A plot with no float and no title.
pub(crate) fn figure(figure: &Figure, width: Width) -> String {
    let advice = "\\input it in a figure environment, with your own caption.";
    let picture = format!("\\mcfit{{{}}}%\n", figure.drawing.tikz(width));
    file(&figure.data, advice, width, &picture)
}

fn file(about: &Table, advice: &str, width: Width, body: &str) -> String {
    let note = Some(escape(&about.note)).filter(|note| !note.is_empty());
    format!(
        "% modecheck: {}\n{}% {advice} It needs booktabs and pgfplots.\n\\par\\begingroup\n{}{body}\\endgroup\n",
        escape(&about.title),
        note.map(|note| format!("% {note}\n")).unwrap_or_default(),
        width.definitions(),
    )
}

/// All the tables with their captions and notes, in a file that needs only booktabs.
pub(crate) fn document<'a>(tables: impl IntoIterator<Item = &'a Table>, width: Width) -> String {
    let mut text = OPENING.to_owned();
    for table in tables {
        let layout = Layout::new(table, width.points(), false);
        let caption = format!(
            "\\caption{{{}.}}\\label{{tab:{}}}",
            escape(&table.title),
            table.id
        );
        let body = format!("\\centering\n{}{}", width.definitions(), layout.tex());
        let note = format!(
            "\\smallskip\\noindent\\parbox{{\\mcwidth}}{{\\scriptsize\\raggedright {}}}\\par\n",
            text::breakable(&table.note, Font::Script, width.points())
        );
        let heading = "\\expandafter\\def\\csname @captype\\endcsname{table}";
        text += &match layout.is_long() {
            true => format!(
                "\n\\par\\bigskip\\begingroup\n{}\\vbox{{{heading}{caption}}}\\nobreak\n{body}{note}\\endgroup\\bigskip\n",
                tabular::NEW_PAGE_IF_LOW
            ),
            false => format!("\n\\begin{{table}}[htbp]\n{caption}\n{body}{note}\\end{{table}}\n"),
        };
    }
    text + "\n\\modecheckend\n"
}
