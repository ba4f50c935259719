//! LaTeX that needs only booktabs, and works both on its own and under `\input`.

use modecheck_model::print::printable;

use crate::table::{Cell, Table};

/// `\@nodocument` is `\relax` once a document has begun.
const OPENING: &str = r"% Compile this file, or \input it in a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\modecheckend{}
\else
  \documentclass{article}
  \usepackage[margin=18mm]{geometry}
  \usepackage{booktabs}
  \def\modecheckend{\end{document}}
  \begin{document}
\fi
";

/// A table is split so that each part fits a page.
const LINES_PER_PART: usize = 52;
const COLUMNS_PER_PART: usize = 13;
/// LaTeX fails if too many tables wait for a place, so a `\clearpage` follows this many parts.
const PARTS_PER_FLUSH: usize = 16;
/// A text column with a longer cell is wrapped.
const LINE_LENGTH: usize = 26;

pub(crate) fn document<'a>(tables: impl IntoIterator<Item = &'a Table>) -> String {
    let mut text = OPENING.to_owned();
    for (index, part) in tables.into_iter().flat_map(parts).enumerate() {
        if index > 0 && index % PARTS_PER_FLUSH == 0 {
            text += "\\clearpage\n";
        }
        text += &part;
    }
    text + "\n\\modecheckend\n"
}

fn parts(table: &Table) -> Vec<String> {
    let mut pages = vec![Vec::new()];
    let mut lines = 0;
    for row in &table.rows {
        let longest = row.iter().map(length).max().unwrap_or_default();
        let height = longest.div_ceil(LINE_LENGTH);
        if lines > 0 && lines + height > LINES_PER_PART {
            pages.push(Vec::new());
            lines = 0;
        }
        lines += height;
        pages.last_mut().into_iter().for_each(|page| page.push(row));
    }
    let others = Vec::from_iter(1..table.header.len());
    let (title, id) = (escape(&table.title), &table.id);
    let mut parts = Vec::new();
    for columns in others.chunks(COLUMNS_PER_PART - 1) {
        let columns = [&[0], columns].concat();
        for rows in &pages {
            let (ending, note) = match parts.is_empty() {
                true => (format!(".}}\\label{{tab:{id}}}"), escape(&table.note)),
                false => (" (continued).}".to_owned(), String::new()),
            };
            parts.push(format!(
                "\n\\begin{{table}}[htbp]\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\
                 \\caption{{{title}{ending}\\smallskip\n{}\\par\\smallskip\\parbox{{0.9\\linewidth}}{{\\scriptsize {note}}}\n\\end{{table}}\n",
                tabular(table, &columns, rows),
            ));
        }
    }
    parts
}

fn length(cell: &Cell) -> usize {
    cell.show().chars().count()
}

fn tabular(table: &Table, columns: &[usize], rows: &[&Vec<Cell>]) -> String {
    let wraps = |column: usize| rows.iter().any(|row| length(&row[column]) > LINE_LENGTH);
    let wrapped = Vec::from_iter(columns.iter().copied().filter(|&column| wraps(column)));
    let alignment = columns.iter().map(|&column| match table.is_text(column) {
        true if wrapped.contains(&column) => "p{13em}",
        true => "l",
        false => "r",
    });
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let header = line(Vec::from_iter(
        columns.iter().map(|&it| escape(&table.header[it])),
    ));
    let alignment = String::from_iter(alignment);
    let mut text = format!("\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{header}\\midrule\n");
    for (index, row) in rows.iter().enumerate() {
        let continues = table.grouped && index > 0 && rows[index - 1][0] == row[0];
        if table.grouped && index > 0 && !continues {
            text += "\\addlinespace\n";
        }
        let cell = |&column: &usize| match row[column].show() {
            _ if column == 0 && continues => String::new(),
            long if wrapped.contains(&column) => breakable(&long),
            short => escape(&short),
        };
        text += &line(columns.iter().map(cell).collect());
    }
    text + "\\bottomrule\n\\end{tabular}\n"
}

/// Ragged text that may break after a separator, as paths must.
fn breakable(text: &str) -> String {
    let pieces = text.split_inclusive(['/', ',', ':', '_']).map(escape);
    let pieces = Vec::from_iter(pieces).join("\\allowbreak{}");
    format!("\\rightskip=0pt plus 1fil\\relax {pieces}")
}

/// A character that pdfLaTeX's default fonts lack is written as its code point.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        let macro_name = match character {
            '\\' => r"\textbackslash{}",
            '~' => r"\textasciitilde{}",
            '^' => r"\textasciicircum{}",
            '<' => r"\textless{}",
            '>' => r"\textgreater{}",
            '|' => r"\textbar{}",
            '"' => r#"\texttt{"}"#,
            '`' => r"\`{}",
            '–' => "--",
            '…' => r"\ldots{}",
            '∧' => r"$\land$",
            '∨' => r"$\lor$",
            '¬' => r"$\lnot$",
            '≥' => r"$\geq$",
            '×' => r"$\times$",
            '-' if escaped.ends_with('-') => "{}-",
            _ => "",
        };
        match character {
            _ if !macro_name.is_empty() => escaped += macro_name,
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After the `\\` of the row above, these would be read as its options.
            '[' | '*' => escaped.extend(['{', character, '}']),
            'Ð' | 'ð' | 'Þ' | 'þ' | '÷' => escaped += &code_point(character),
            ' '..='~' | 'À'..='ÿ' => escaped.push(character),
            _ => escaped += &code_point(character),
        }
    }
    escaped
}

fn code_point(character: char) -> String {
    format!("{{[}}U+{:04X}]", u32::from(character))
}
