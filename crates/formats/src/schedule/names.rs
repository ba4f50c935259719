//! The names in a schedule, such as `t[3]`, `heat` and `room[1].on`.

use std::fmt::Write;

use modecheck_model::Model;
use modecheck_model::plant::modes_by_component;
use modecheck_model::print::show_mode;

use crate::cursor::Cursor;
use crate::error::{ParseError, Parsed, quote};
use crate::lexer::TokenKind;
use crate::names::{Name, NameTable};

/// Reads a name with any indices, and spells those as a model does.
pub(super) fn indexed_name<'a>(cursor: &mut Cursor<'a>, wanted: &str) -> Parsed<Name<'a>> {
    let mut name = cursor.name(wanted)?;
    while cursor.eat(TokenKind::OpenBracket) {
        let (text, mut mark) = (name.text.to_mut(), '[');
        while mark == '[' || cursor.eat_list_comma() {
            let offset = cursor.token.offset;
            let index = cursor.fraction("an index")?.to_i64();
            let cause = "an index must be a whole number of up to 18 digits";
            let index = index.ok_or_else(|| ParseError::invalid(offset, cause))?;
            _ = write!(text, "{mark}{index}");
            mark = ',';
        }
        cursor.expect(TokenKind::CloseBracket, "`]`")?;
        text.push(']');
    }
    Ok(name)
}

/// The modes of a model by name. A *part* is a component, or else the modes outside any.
pub(super) struct ModeNames<'a> {
    model: &'a Model,
    components: NameTable<'a>,
    /// The modes of each part, and their positions by name.
    parts: Vec<(Vec<usize>, NameTable<'a>)>,
}

impl<'a> ModeNames<'a> {
    pub fn of(model: &'a Model) -> Self {
        let with_names = |modes: Vec<usize>| {
            let names = NameTable::of("mode", modes.iter().map(|&it| &model.modes[it].name));
            (modes, names)
        };
        let parts = modes_by_component(model).into_iter().map(with_names);
        Self {
            model,
            components: NameTable::of("component", &model.components),
            parts: parts.collect(),
        }
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// What an error calls a part.
    pub fn describe(&self, part: usize) -> String {
        match self.model.components.get(part) {
            Some(name) => format!("the component {}", quote(name)),
            None if part == 0 => "the model".into(),
            None => "what is outside the components".into(),
        }
    }

    /// Advice that shows how to name a mode of this part.
    pub fn example(&self, part: usize) -> String {
        let example = |&mode| format!(", as in {}", quote(&show_mode(self.model, mode)));
        self.parts[part].0.first().map(example).unwrap_or_default()
    }

    /// Reads a mode's name, and gives its part and the mode.
    pub fn read(&self, cursor: &mut Cursor<'_>, wanted: &str) -> Parsed<(usize, usize)> {
        let is_word = cursor.at(TokenKind::Word);
        let name = indexed_name(cursor, wanted)?;
        if !self.model.components.is_empty() && cursor.eat(TokenKind::Dot) {
            let component = self.components.find(&name)?;
            return self.member(component, &indexed_name(cursor, "a mode")?);
        }
        // A dot is a part of a word, so `pump.on` may be a mode outside the components too.
        let dot = name.text.split_once('.');
        if let Some((head, tail)) = dot.filter(|_| is_word && !self.model.components.is_empty()) {
            let [head, tail] = [(head, 0), (tail, head.len() + 1)].map(|(text, shift)| Name {
                text: text.into(),
                offset: name.offset + shift,
            });
            if self.components.get(&head.text).is_some() || self.outside(&name).is_none() {
                return self.member(self.components.find(&head)?, &tail);
            }
        }
        self.outside(&name).ok_or_else(|| self.not_outside(&name))
    }

    fn find(&self, part: usize, name: &Name<'_>) -> Option<(usize, usize)> {
        let (modes, names) = self.parts.get(part)?;
        Some((part, modes[names.get(&name.text)?]))
    }

    fn outside(&self, name: &Name<'_>) -> Option<(usize, usize)> {
        self.find(self.model.components.len(), name)
    }

    fn member(&self, component: usize, name: &Name<'_>) -> Parsed<(usize, usize)> {
        self.find(component, name).ok_or_else(|| {
            let owner = format!(" of {}", quote(&self.model.components[component]));
            self.parts[component].1.unknown_of(name, &owner)
        })
    }

    #[cold]
    fn not_outside(&self, name: &Name<'_>) -> Box<ParseError> {
        if let Some(component) = self.components.get(&name.text) {
            let example = self.example(component);
            return name.error(&format!("is a component; name its mode too{example}"));
        }
        if let Some(mode) = self.model.modes.iter().position(|it| it.name == name.text) {
            let example = quote(&show_mode(self.model, mode));
            return name.error(&format!(
                "is in a component; name that too, as in {example}"
            ));
        }
        match self.parts.get(self.model.components.len()) {
            Some((_, names)) => names.unknown(name),
            None => self.components.unknown(name),
        }
    }
}
