//! The choice of axes: time, or variables of the model.

use std::cmp::Reverse;

use modecheck_model::{Model, Rational};

use super::families::family;
use super::region::Region;

/// Unless they are named, at most this many variables are drawn against time.
pub(super) const MOST_PANELS: usize = 6;
/// An error lists this many variables.
const LISTED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Time,
    Var(usize),
}

/// Which axes go where.
pub enum Layout {
    /// The horizontal axis, and the vertical one of each panel. With none they are chosen automatically.
    Panels(Vec<Axis>),
    /// Pairs of variables that share one plane, as the positions of several robots do.
    Overlay(Vec<[Axis; 2]>),
}

#[derive(Debug, thiserror::Error)]
pub enum AxesError {
    #[error("--axes: there is no variable `{name}`; the axes are {known}")]
    Unknown { name: String, known: String },
    #[error("--axes names `{0}` twice")]
    Repeated(String),
    #[error("--axes takes two axes, or `time` and then any number of variables")]
    TooMany,
    #[error("--axes is given several times, so each must be two variables")]
    NoPlane,
}

impl Axis {
    pub(super) fn name(self, model: &Model) -> &str {
        match self {
            Self::Time => "time",
            Self::Var(var) => &model.vars[var],
        }
    }

    /// This coordinate of the start.
    pub(super) fn start(self, model: &Model) -> Rational {
        match self {
            Self::Time => Rational::ZERO,
            Self::Var(var) => model.start.get(var).clone(),
        }
    }

    /// The rate at which a mode changes this coordinate.
    pub(super) fn rate(self, model: &Model, mode: usize) -> Rational {
        match self {
            Self::Time => Rational::ONE,
            Self::Var(var) => model.modes[mode].rates.get(var).clone(),
        }
    }
}

/// Reads one text as [`Layout::Panels`], or several as [`Layout::Overlay`].
pub fn layout(model: &Model, texts: &[String]) -> Result<Layout, AxesError> {
    let plane = |text: &String| match parse(model, text)?[..] {
        [across @ Axis::Var(_), up @ Axis::Var(_)] => Ok([across, up]),
        _ => Err(AxesError::NoPlane),
    };
    match texts {
        [] => Ok(Layout::Panels(Vec::new())),
        [only] => parse(model, only).map(Layout::Panels),
        _ => texts
            .iter()
            .map(plane)
            .collect::<Result<_, _>>()
            .map(Layout::Overlay),
    }
}

/// Reads `A,B`, `time,A,B,…`, `time` or `A`. A name in quotes is always a variable.
fn parse(model: &Model, text: &str) -> Result<Vec<Axis>, AxesError> {
    let (mut is_quoted, mut is_index) = (false, false);
    let words = text.split(|character| {
        is_quoted ^= character == '"';
        is_index = !is_quoted && character != ']' && (is_index || character == '[');
        character == ',' && !is_quoted && !is_index
    });
    let mut axes = Vec::new();
    for word in words.map(str::trim) {
        let name = word
            .strip_prefix('"')
            .and_then(|it| it.strip_suffix('"'))
            .unwrap_or(word);
        let axis = match model.vars.iter().position(|var| var == name) {
            _ if word == "time" => Axis::Time,
            Some(var) => Axis::Var(var),
            None => {
                let members = members(model, name);
                if members.is_empty() || !matches!(axes[..], [] | [Axis::Time, ..]) {
                    return Err(unknown(model, name));
                }
                if members.iter().any(|it| axes.contains(it)) {
                    return Err(AxesError::Repeated(name.to_owned()));
                }
                axes.extend(axes.is_empty().then_some(Axis::Time));
                axes.extend(members);
                continue;
            }
        };
        if axes.contains(&axis) {
            return Err(AxesError::Repeated(name.to_owned()));
        }
        axes.push(axis);
    }
    match axes[..] {
        [Axis::Var(_)] => axes.insert(0, Axis::Time),
        [Axis::Var(_), _, _, ..] => return Err(AxesError::TooMany),
        _ => {}
    }
    Ok(axes)
}

/// In a model with components, `t` stands for `t[1]` to `t[n]`.
fn members(model: &Model, name: &str) -> Vec<Axis> {
    let is_member = |&var: &usize| !model.components.is_empty() && family(&model.vars[var]) == name;
    Vec::from_iter((0..model.vars.len()).filter(is_member).map(Axis::Var))
}

fn unknown(model: &Model, name: &str) -> AxesError {
    let mut known = vec!["time"];
    known.extend(model.vars.iter().take(LISTED).map(String::as_str));
    known.extend((model.vars.len() > LISTED).then_some("…"));
    AxesError::Unknown {
        name: name.to_owned(),
        known: known.join(", "),
    }
}

/// The horizontal and the vertical axis of each panel.
///
/// By default two variables make a plane, and so do more if there is no schedule to follow in time.
/// The `fixed` ones do not count.
pub(super) fn panels(
    model: &Model,
    asked: &[Axis],
    regions: &[Region],
    moved: Option<&[bool]>,
    fixed: &[usize],
) -> Vec<[Axis; 2]> {
    let mut ranked = rank_vars(model, regions, moved);
    ranked.retain(|var| fixed.binary_search(var).is_err());
    let best = |count| {
        let mut vars = ranked[..ranked.len().min(count)].to_vec();
        vars.sort_unstable();
        Vec::from_iter(vars.into_iter().map(Axis::Var))
    };
    let axes = match asked {
        [] if ranked.len() == 2 || (ranked.len() > 2 && moved.is_none()) => best(2),
        [] | [Axis::Time] => [vec![Axis::Time], best(MOST_PANELS)].concat(),
        _ => asked.to_vec(),
    };
    Vec::from_iter(axes[1..].iter().map(|&vertical| [axes[0], vertical]))
}

/// Variables that the schedule moves come first, and then those that the zones mention most.
fn rank_vars(model: &Model, regions: &[Region], moved: Option<&[bool]>) -> Vec<usize> {
    let mut mentions = vec![0usize; model.vars.len()];
    for var in regions.iter().flat_map(Region::vars) {
        mentions[var] += 1;
    }
    let mut vars = Vec::from_iter(0..model.vars.len());
    vars.sort_by_key(|&var| Reverse((moved.is_some_and(|moved| moved[var]), mentions[var])));
    vars
}
