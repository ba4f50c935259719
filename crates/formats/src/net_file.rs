//! What the readers of Petri nets share.

use std::collections::BTreeMap;

use super::error::{ParseError, ReadError, ReadErrorKind, quote};
use super::input::ReadOptions;
use super::mms;
use modecheck_model::net::{Net, Transition, continuous, discrete};
use modecheck_model::print::show_name;
use modecheck_model::{Model, Rational};

/// A net as a file gave it.
#[derive(Default)]
pub(super) struct NetFile {
    pub net: Net,
    /// Other names by which a target may call places.
    pub aliases: Vec<(String, usize)>,
    /// The offset and a description of the first upper bound on a place.
    pub first_limit: Option<(usize, String)>,
    /// The offset and the text of the first amount that is not whole.
    pub first_fraction: Option<(usize, String)>,
}

impl NetFile {
    /// The model of the net. `text` is the file, in which an error gets its line and column.
    pub fn encode(mut self, text: &str, options: &ReadOptions) -> Result<Model, ReadError> {
        if let Some((offset, limit)) = self.first_limit.filter(|_| !options.discrete) {
            let mut cause =
                format!("{limit}, which a continuous net cannot have; add `--discrete`");
            if self.net.targets.is_empty() && options.target.is_none() {
                cause += ", and `--target` too, since the net has no final marking";
            }
            return Err(ParseError::refused(offset, cause).locate(text));
        }
        if let Some((offset, amount)) = self.first_fraction.filter(|_| options.discrete) {
            let amount = quote(&amount);
            let cause =
                format!("{amount} is not a whole number of tokens, which `--discrete` needs");
            return Err(ParseError::refused(offset, cause).locate(text));
        }
        if let Some(target) = &options.target {
            let targets = mms::parse_targets(&self.net.places, &self.aliases, target);
            self.net.targets = targets.map_err(|error| error.in_option("--target"))?;
        }
        let refusal = |cause: String| ReadError::new(ReadErrorKind::Refused, cause);
        if self.net.targets.is_empty() {
            let example = self.net.places.first().map_or("p", |place| &place.name);
            let example = quote(&format!("--target '{} >= 1'", show_name(example)));
            let cause =
                format!("the net has no final marking or target; give one, as in {example}");
            return Err(refusal(cause));
        }
        match options.discrete {
            true => discrete::encode(&self.net).map_err(|error| refusal(error.to_string())),
            false => continuous::encode(&self.net).map_err(|error| refusal(error.to_string())),
        }
    }
}

/// What one transition asks of one place and does to it.
#[derive(Default)]
pub(super) struct PlaceUse {
    /// The least that the place must hold, apart from what is removed.
    pub needs: Rational,
    pub removes: Rational,
    pub adds: Rational,
    /// The most that the place may hold.
    limit: Option<Rational>,
}

impl PlaceUse {
    pub fn at_least(&mut self, amount: Rational) {
        self.needs = amount.max(std::mem::take(&mut self.needs));
    }

    pub fn at_most(&mut self, amount: Rational) {
        self.limit = self.limit.take().into_iter().chain([amount]).min();
    }
}

/// The transition with this use of each place. What it needs and does not remove, it gives back.
pub(super) fn transition(name: String, uses: BTreeMap<usize, PlaceUse>) -> Transition {
    let (mut takes, mut gives, mut limits) = (Vec::new(), Vec::new(), Vec::new());
    for (place, used) in uses {
        let taken = used.needs.max(used.removes.clone());
        gives.push((place, &taken - used.removes + used.adds));
        takes.push((place, taken));
        limits.extend(used.limit.map(|limit| (place, limit)));
    }
    Transition {
        name,
        takes: takes.into(),
        gives: gives.into(),
        limits,
    }
}
