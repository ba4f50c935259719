//! The paper's reduction from SUBSET-SUM, which makes `{F, &}` NP-hard.

use modecheck_model::{Constraint, Formula, Model, Rational, Relation, Verdict};

use crate::build::{ask, vector, within};
use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const N: Key = Key::number("n", "8", 1..=10_000, "the number of items").small(1..=3);
const BITS: Key = Key::number("bits", "30", 2..=4096, "the length of an item").small(2..=70);
const ITEMS: Key = Key::word(
    "items",
    &["integer", "rational"],
    "`rational` divides each item by a small odd number",
);

pub(super) const FAMILY: Family = Family {
    name: "subset-sum",
    summary: "Does a subset of the items add up to a target near half their sum? Asked with F and &",
    size_key: N.name,
    own_keys: &[N, BITS, ITEMS, ANSWER],
    build: Build::Model(build),
};

/// Meeting in the middle lists 2²⁰ sums for each half of this many items.
const MOST_ITEMS_TO_SEARCH: usize = 40;
const ATTEMPTS: usize = 32;

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let answer = params.answer(rng);
    let draw = |rng: &mut Rng| draw_items(params, rng);
    let (items, target) = match answer {
        Verdict::Sat => with_planted_subset(draw, rng),
        Verdict::Unsat => {
            let items = draw(rng);
            match missed_target(&items, rng) {
                Some(target) => (items, target),
                None => with_wrong_parity(&items),
            }
        }
    };
    Ok(reduce(&items, &target, answer))
}

fn draw_items(params: &Params, rng: &mut Rng) -> Vec<Rational> {
    let (bits, rational) = (params.number(&BITS), params.word(&ITEMS) == "rational");
    let item = |_| {
        let size = rng.bits(bits).max(Rational::ONE);
        let divisor = if rational {
            2 * rng.count(1..=7) + 1
        } else {
            1
        };
        size / Rational::from(divisor)
    };
    (0..params.number(&N)).map(item).collect()
}

fn half_sum(items: &[Rational]) -> Rational {
    items.iter().sum::<Rational>() / Rational::from(2)
}

/// Items with the sum of a random subset, within 5% of half their sum unless they are too few.
fn with_planted_subset(
    draw: impl Fn(&mut Rng) -> Vec<Rational>,
    rng: &mut Rng,
) -> (Vec<Rational>, Rational) {
    let mut last = Default::default();
    for _ in 0..ATTEMPTS {
        let items = draw(rng);
        let half = half_sum(&items);
        let mut target = Rational::ZERO;
        for _ in 0..ATTEMPTS {
            target = items.iter().filter(|_| rng.chance(1, 2)).sum();
            if (&target - &half).abs() * Rational::from(20) <= half {
                return (items, target);
            }
        }
        last = (items, target);
    }
    last
}

/// A target within 5% of half the sum that no subset meets, though the denominators allow it.
fn missed_target(items: &[Rational], rng: &mut Rng) -> Option<Rational> {
    if items.len() > MOST_ITEMS_TO_SEARCH {
        return None;
    }
    let unit = Rational::common_denominator(items).recip();
    let half_in_units = half_sum(items) / &unit;
    let least = (&half_in_units * Rational::new(19, 20)).ceil();
    let choices = (&half_in_units * Rational::new(21, 20)).floor() - &least + Rational::ONE;
    let (left, right) = items.split_at(items.len() / 2);
    let (left, right) = (subset_sums(left), subset_sums(right));
    let draw = |_| {
        let share = rng.bits(64) / Rational::from(1i128 << 64);
        (&least + (&choices * share).floor()) * &unit
    };
    (0..ATTEMPTS).map(draw).find(|target| {
        let completes = |sum: &Rational| right.binary_search(&(target - sum)).is_ok();
        !left.iter().any(completes)
    })
}

/// The sums of all subsets, in increasing order.
fn subset_sums(items: &[Rational]) -> Vec<Rational> {
    let mut sums = vec![Rational::ZERO];
    for item in items {
        let with_item = Vec::from_iter(sums.iter().map(|sum| sum + item));
        sums.extend(with_item);
        sums.sort();
        sums.dedup();
    }
    sums
}

/// Even numerators and an odd target. The denominators are odd, so no subset meets it.
fn with_wrong_parity(items: &[Rational]) -> (Vec<Rational>, Rational) {
    let two = Rational::from(2);
    let even_below = |number: Rational| (number / &two).floor() * &two;
    let items = Vec::from_iter(items.iter().map(|item| {
        even_below(item.numerator().into()).max(two.clone()) / Rational::from(item.denominator())
    }));
    let target = even_below(half_sum(&items)) + Rational::ONE;
    (items, target)
}

/// Visiting both `Yi` and `Ni` takes a whole unit of `yi` or of `ni`, and none of the other.
fn reduce(items: &[Rational], target: &Rational, answer: Verdict) -> Model {
    let mut model = Model::default();
    for item in 1..=items.len() {
        let names = (1..=4).map(|part| format!("c{item}_{part}"));
        model.vars.extend(names);
    }
    let sum = model.add_var("sum");
    let largest = items.iter().max().cloned().unwrap_or_default();
    let gamma = (largest * Rational::from(items.len()))
        .max(target.abs())
        .max(2.into());
    let bounds = (0..=sum).flat_map(|var| within(var, -&gamma, gamma.clone()));
    let bounds = model.add_zone("box", vec![], bounds.collect());

    let (half, one) = (Rational::new(1, 2), || Rational::ONE);
    let (mut visits, mut settled) = (Vec::new(), Vec::new());
    for (index, item) in items.iter().enumerate() {
        let [side, time, chosen, crossed] = [0, 1, 2, 3].map(|part| 4 * index + part);
        let number = index + 1;
        for (letter, sign, gain) in [("y", 1, item.clone()), ("n", -1, Rational::ZERO)] {
            let offset = &half * Rational::from(sign);
            let choose = [
                (side, offset.clone()),
                (time, one()),
                (chosen, one()),
                (sum, gain),
            ];
            model.add_mode(format!("{letter}{number}"), vector(choose));
            let cross = [(side, -sign), (time, 1), (crossed, 1)];
            model.add_mode(format!("{letter}{number}_bar"), vector(cross));
            let rows = [
                within(side, offset.clone(), offset),
                within(time, 1, 2),
                within(chosen, 1, 1),
                within(crossed, 0, 1),
            ];
            let name = format!("{}{number}", letter.to_uppercase());
            visits.push(model.add_zone(name, vec![bounds], rows.concat()));
        }
        let rows = [
            within(side, -&half, half.clone()),
            within(time, 2, 2),
            within(chosen, 1, 1),
            within(crossed, 1, 1),
        ];
        settled.push(model.add_zone(format!("C{number}"), vec![bounds], rows.concat()));
    }
    let met = Constraint::on(sum, Relation::Equal, target.clone());
    visits.insert(0, model.add_zone("T", settled, vec![met]));
    let visits = visits
        .into_iter()
        .map(|zone| Formula::Zone(zone).eventually());
    ask(model, Formula::all(visits), Some(answer))
}
