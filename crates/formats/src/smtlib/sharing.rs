//! Which terms of a written query get a name, so that its text is linear in their number.

use modecheck_model::script::{Term, TermId, Terms};
use rustc_hash::FxHashMap;

/// A shared term of up to about this many bytes is written out each time.
const MAX_REPEATED_BYTES: usize = 40;

/// About how long the name of a shared term is.
const NAME_BYTES: usize = 6;

/// A term that is nested deeper gets a definition, for solvers whose parsers recurse.
const MAX_DEPTH: usize = 500;

/// A command that holds a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Command {
    Definition(TermId),
    /// By its position.
    Assertion(usize),
}

/// A term that only one command uses is bound by `let`, as Z3 is slow on many definitions.
#[derive(Default)]
pub(super) struct Sharing {
    /// The terms for `define-fun`, each after its subterms.
    pub defined: Vec<TermId>,
    /// The terms that each command binds, with their levels, which rise. A term uses only those
    /// of lower levels, so one `let` can bind a whole level.
    pub bound: FxHashMap<Command, Vec<(usize, TermId)>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Users {
    #[default]
    None,
    One(Command),
    Several,
}

#[derive(Clone, Copy, Default)]
struct Facts {
    uses: usize,
    bytes: usize,
    depth: usize,
    level: usize,
    is_named: bool,
    users: Users,
}

impl Facts {
    fn add_users(&mut self, users: Users) {
        let is_same = self.users == Users::None || self.users == users;
        self.users = if is_same { users } else { Users::Several };
    }
}

impl Sharing {
    /// `subterms` are those of `roots`, each after its arguments.
    pub fn of(terms: &Terms, roots: &[TermId], subterms: &[TermId]) -> Self {
        let mut facts = measure(terms, roots, subterms);
        for (position, root) in roots.iter().enumerate() {
            facts[root.index()].add_users(Users::One(Command::Assertion(position)));
        }
        let mut sharing = Self::default();
        for &term in subterms.iter().rev() {
            let Facts {
                is_named,
                level,
                mut users,
                ..
            } = facts[term.index()];
            match users {
                _ if !is_named => {}
                Users::One(command) => sharing
                    .bound
                    .entry(command)
                    .or_default()
                    .push((level, term)),
                _ => {
                    sharing.defined.push(term);
                    users = Users::One(Command::Definition(term));
                }
            }
            for argument in terms.arguments(term) {
                facts[argument.index()].add_users(users);
            }
        }
        sharing.defined.reverse();
        sharing.bound.values_mut().for_each(|it| it.sort_unstable());
        sharing
    }
}

/// Marks the terms that are shared and large, or deep.
fn measure(terms: &Terms, roots: &[TermId], subterms: &[TermId]) -> Vec<Facts> {
    let mut facts = vec![Facts::default(); terms.len()];
    let arguments = subterms.iter().flat_map(|&it| terms.arguments(it));
    for used in arguments.chain(roots) {
        facts[used.index()].uses += 1;
    }
    for &term in subterms {
        let mut own = facts[term.index()];
        own.bytes = match terms.get(term) {
            Term::Constant(id) => terms.constants()[id].name.len() + 1,
            Term::Number(value) => (value.bits().0 as usize + value.bits().1 as usize) / 3 + 2,
            Term::Bool(_) | Term::Apply(..) => 5,
        };
        for argument in terms.arguments(term).iter().map(|it| &facts[it.index()]) {
            own.bytes += argument.bytes;
            own.depth = own.depth.max(argument.depth + 1);
            own.level = own.level.max(argument.level);
        }
        let is_constant = matches!(terms.get(term), Term::Constant(_));
        own.is_named = own.uses > 1 && own.bytes > MAX_REPEATED_BYTES && !is_constant;
        if own.depth >= MAX_DEPTH {
            (own.is_named, own.users, own.depth, own.level) = (true, Users::Several, 0, 0);
        }
        if own.is_named {
            (own.bytes, own.level) = (NAME_BYTES, own.level + 1);
        }
        facts[term.index()] = own;
    }
    facts
}
