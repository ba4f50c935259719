//! A table that has been laid out, as a `tabular`, or as an alignment that breaks across pages.
//!
//! `longtable` cannot do the latter: it is one more package, and it refuses two columns.

use super::layout::{Column, Layout, shown};
use super::text::{breakable, escape};
use crate::table::Cell;

/// A group of up to this many lines stays on one page.
const KEPT_TOGETHER: usize = 14;
/// A box of TeX's can be 5 m tall, so an alignment ends after about this many lines.
const MOST_LINES: usize = 900;

/// Starts a new page unless a caption and the first rows fit on this one.
pub(super) const NEW_PAGE_IF_LOW: &str =
    "\\penalty0 \\ifdim\\dimexpr\\pagegoal-\\pagetotal\\relax<280pt \\newpage\\fi\n";

/// `\mcpages` sets `\mcbody`, whose heading ends at a forced break, in slices that fill the pages.
const PAGES: &str = r"\ifdefined\mcbody\else\newsavebox\mcbody\newsavebox\mchead\newsavebox\mcslice\fi
\def\mcsplit#1#2{{\vfuzz=\maxdimen\vbadness=10000 \splittopskip=0pt \global\setbox#1=\vsplit\mcbody to#2}}%
\def\mcroom{\dimexpr\ifinner\maxdimen\else\ifdim\pagegoal=\maxdimen\vsize\else\pagegoal-\pagetotal\fi\fi
  -\ht\mchead-2\baselineskip\relax}%
\def\mcslices{\par\penalty0 \ifdim\mcroom<\ifdim\ht\mcbody<150pt \ht\mcbody\else 150pt\fi\relax\newpage\fi
  \mcsplit\mcslice\mcroom
  \mcfit{\vbox{\unvcopy\mchead\unvbox\mcslice\kern\aboverulesep\hrule height\heavyrulewidth}}%
  \ifvoid\mcbody\else\newpage\expandafter\mcslices\fi}%
\def\mcpages{\mcsplit\mchead\maxdimen\global\setbox\mchead=\vbox{\unvbox\mchead}\mcslices}%
";

/// Some rows that belong together, with how many lines they take.
struct Block {
    text: String,
    lines: usize,
}

impl Layout<'_> {
    /// It needs `\mcfit`.
    pub fn tex(&self) -> String {
        let (font, gap) = (self.style.font.command(), self.gap() / 2.0);
        let settings = format!("{font}\\setlength{{\\tabcolsep}}{{{gap}pt}}%\n");
        if self.is_long() {
            let parts = Vec::from_iter(self.parts.iter().map(|part| self.paged(part)));
            return format!(
                "{settings}{PAGES}\\centering\\medskip\n{}\\medskip\n",
                parts.join("\\medskip\n")
            );
        }
        match &Vec::from_iter(self.parts.iter().map(|part| self.tabular(part)))[..] {
            [whole] => format!("{settings}\\mcfit{{{whole}}}%\n"),
            parts => {
                let parts = parts.join("}\\medskip\n\\hbox{");
                format!("{settings}\\mcfit{{\\vbox{{\\hbox{{{parts}}}}}}}%\n")
            }
        }
    }

    fn tabular(&self, part: &[Column]) -> String {
        let alignment = String::from_iter(part.iter().map(|it| if it.is_text { 'l' } else { 'r' }));
        let blocks = Vec::from_iter(self.blocks(part, "\\\\", "").into_iter().map(|it| it.text));
        format!(
            "\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{} \\\\\n\\midrule\n{}\\bottomrule\n\\end{{tabular}}",
            heading(part),
            blocks.concat(),
        )
    }

    fn paged(&self, part: &[Column]) -> String {
        // Unlike a tabular, an alignment keeps the space at the end of a cell.
        let templates = part.iter().map(|it| match it.is_text {
            true => "#\\unskip\\hfil",
            false => "\\hfil#\\unskip",
        });
        let template = Vec::from_iter(templates).join("&\\hskip2\\tabcolsep");
        let mut bodies = vec![(String::new(), 0)];
        for block in self.blocks(part, "\\cr", "\\noalign{\\nobreak}") {
            match bodies.last_mut().filter(|(_, lines)| *lines < MOST_LINES) {
                Some((text, lines)) => {
                    *text += &block.text;
                    *lines += block.lines;
                }
                None => bodies.push((block.text, block.lines)),
            }
        }
        let alignment = |(body, _): (String, usize)| {
            format!(
                "\\global\\setbox\\mcbody=\\vbox{{\\offinterlineskip\\tabskip=0pt\\halign{{\\strut{template}\\cr\n\
                 \\toprule\n{} \\cr\n\\midrule\\noalign{{\\penalty-10000}}\n{body}}}}}\\mcpages\n",
                heading(part)
            )
        };
        bodies.into_iter().map(alignment).collect()
    }

    /// Each row ends with `end`, and `tie` keeps it with the next.
    fn blocks(&self, part: &[Column], end: &str, tie: &str) -> Vec<Block> {
        let (mut blocks, named) = (Vec::new(), self.table.group);
        for rows in self.table.groups() {
            let lines = Vec::from_iter(rows.iter().map(|row| self.lines(part, row)));
            let is_tied = named > 0 && lines.iter().sum::<usize>() <= KEPT_TOGETHER;
            let mut text = String::new();
            if named > 0 {
                let name = Vec::from_iter(rows[0][..named].iter().map(shown)).join(", ");
                let name = self.wrapping(&name, self.width * 0.9);
                let space = if blocks.is_empty() {
                    ""
                } else {
                    "\\addlinespace\n"
                };
                text = format!(
                    "{space}\\multispan{{{}}}\\strut\\textit{{{name}}}\\hfil {end}{tie}\n",
                    part.len()
                );
            }
            for (index, row) in rows.iter().enumerate() {
                let cell = |column: &Column| self.cell(&row[column.index], column);
                text += &format!(
                    "{} {end}",
                    Vec::from_iter(part.iter().map(cell)).join(" & ")
                );
                let is_last = index + 1 == rows.len();
                text += if is_tied && !is_last { tie } else { "" };
                text += "\n";
                if !is_tied || is_last {
                    let lines = if is_tied {
                        lines.iter().sum()
                    } else {
                        lines[index]
                    };
                    let (text, lines) =
                        (std::mem::take(&mut text), lines + usize::from(is_tied) * 2);
                    blocks.push(Block { text, lines });
                }
            }
        }
        blocks
    }

    fn cell(&self, cell: &Cell, column: &Column) -> String {
        match cell {
            Cell::Number(number) if *number < 0.0 => format!("$-${}", &shown(cell)[1..]),
            _ => self.wrapping(&shown(cell), column.width),
        }
    }

    /// The text, in a paragraph if it is wider than this.
    fn wrapping(&self, text: &str, width: f64) -> String {
        if self.style.font.width(text) <= width {
            return escape(text);
        }
        let text = breakable(text, self.style.font, width);
        format!("\\parbox[t]{{{width:.1}pt}}{{\\raggedright\\strut {text}\\strut}}")
    }
}

fn heading(part: &[Column]) -> String {
    let cell = |column: &Column| {
        let side = if column.is_text || column.is_upright {
            'l'
        } else {
            'r'
        };
        let place = if column.is_upright { 'c' } else { 'b' };
        let text = match &Vec::from_iter(column.heading.iter().map(|line| escape(line)))[..] {
            [line] => line.clone(),
            lines => {
                let lines = lines.join("\\\\");
                format!("\\begin{{tabular}}[{place}]{{@{{}}{side}@{{}}}}{lines}\\end{{tabular}}")
            }
        };
        match column.is_upright {
            true => format!("\\rotatebox{{90}}{{{text}}}"),
            false => text,
        }
    };
    Vec::from_iter(part.iter().map(cell)).join(" & ")
}
