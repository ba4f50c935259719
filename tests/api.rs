//! Every export of release 0.1.0. Later releases keep them, so this file must go on compiling:
//! add to it, and change nothing. Some types cannot be named from outside, and yet appear in public
//! fields and results. For those it checks what a user can do without the name.

use std::cmp::Ordering;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::{Duration, Instant};

use modecheck::paper::horn::{Comparison, Horn, HornError, LinearConstraint};
use modecheck::paper::{Automaton, AutomatonError, PathScheme, Transition};
use modecheck::*;
use rug::Integer;
use serde::{Serialize, de::DeserializeOwned};

/// `[BOUNDS] TYPE, …;` checks that each type meets the bounds.
macro_rules! traits {
    ($([$($bounds:tt)+] $($type:ty),+;)+) => {$({
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    })+};
}

/// `OWNER { NAME, …: TYPE; … }` checks the types of functions, constants and enum variants.
macro_rules! items {
    ($($owner:ident { $($($name:ident),+: $type:ty);+ $(;)? })+) => {
        $($($(let _: $type = $owner::$name;)+)+)+
    };
}

/// `STRUCT { NAME, …: TYPE; … }` checks the types of public fields.
macro_rules! fields {
    ($($owner:ident { $($($name:ident),+: $type:ty);+ $(;)? })+) => {
        $(let _ = |value: $owner| { $($(let _: $type = value.$name;)+)+ };)+
    };
}

/// `ENUM { VARIANT, … }` checks that a `match` on these variants needs no wildcard.
macro_rules! exhaustive {
    ($($owner:ident { $($variant:ident),+ })+) => {
        $(let _ = |value: $owner| match value { $($owner::$variant { .. })|+ => () };)+
    };
}

fn is_data(_: impl Clone + Debug + Eq + Send + Sync + 'static) {}

fn is_error(_: impl Error + Clone + Eq + Send + Sync + 'static) {}

#[test]
fn types_keep_their_traits() {
    traits! {
        [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static]
            Answer, Automaton, AutomatonError, Backend, BadSchedule, Certificate, CertificateError,
            Check, Comparison, Constraint, Counters, DecideError, Ending, Formula, Horn, HornError,
            Invalid, LinearConstraint, Measure, Mode, Model, Objective, Optimum, Options, Outcome,
            PathScheme, Rational, ReadError, ReadOptions, Relation, Replayed, Schedule, Step,
            Transition, UnknownBackend, Vector, Verdict, Window, Zone;
        [Eq] Certificate, Check, Counters, Ending, LinearConstraint, Mode, Model, Objective,
            Outcome, PathScheme, ReadOptions, Replayed, Schedule, Step, Zone;
        [Eq + Hash] Backend, Comparison, Constraint, Formula, Measure, Optimum, Rational, Relation,
            Vector, Verdict, Window;
        [Eq + Error] AutomatonError, BadSchedule, CertificateError, DecideError, HornError, Invalid,
            ReadError, UnknownBackend;
        [Ord] Rational, Transition, Verdict;
        [Copy] Backend, Comparison, Counters, Measure, Relation, Verdict;
        [Default] Backend, Counters, Horn, Model, Options, Rational, ReadOptions, Vector;
        [Display] Backend, Measure, Model, Optimum, Rational, Verdict, Window;
        [Serialize + DeserializeOwned] Backend, Ending, Optimum, Rational, Schedule, Step, Vector,
            Verdict;
        [FromStr<Err = UnknownBackend>] Backend;
        [FromStr<Err: Error + Copy + Eq + Send + Sync>] Rational;
        [From<i32> + From<u32> + From<i64> + From<u64> + From<i128> + From<usize>] Rational;
        [From<Integer> + Sum + Sum<&'static Rational>] Rational;
        [From<Vec<(usize, Rational)>> + FromIterator<(usize, Rational)>] Vector;
        [IntoIterator<Item = &'static (usize, Rational)> + Neg<Output = Vector>] &Vector;
        [Neg<Output = Rational>] Rational, &Rational;
    }
    macro_rules! arithmetic {
        ($($operator:ident $assignment:ident),+) => {$(traits! {
            [$operator<Rational, Output = Rational>] Rational, &Rational;
            [$operator<&'static Rational, Output = Rational>] Rational, &Rational;
            [$assignment + $assignment<&'static Rational>] Rational;
        })+};
    }
    arithmetic!(Add AddAssign, Sub SubAssign, Mul MulAssign, Div DivAssign);
}

#[test]
#[allow(clippy::type_complexity)]
fn functions_keep_their_signatures() {
    items! {
        modecheck {
            parse_model: fn(&str) -> Result<Model, ReadError>;
            parse_formula: fn(&Model, &str) -> Result<Formula, ReadError>;
            parse_schedule: fn(&Model, &str) -> Result<Schedule, ReadError>;
            show_schedule: fn(&Model, &Schedule) -> String;
            read_model: fn(PathBuf, &ReadOptions) -> Result<Model, ReadError>;
            read_model: fn(&'static Path, &ReadOptions) -> Result<Model, ReadError>;
            decide: fn(&Model, &Formula, &Options) -> Result<Answer, DecideError>;
            minimize: fn(&Model, &Formula, &Objective, &Options) -> Result<Answer, DecideError>;
            verify: fn(&Model, &Formula, &Certificate) -> Result<Verdict, Invalid>;
            verify_optimum:
                fn(&Model, &Formula, &Objective, &Certificate) -> Result<Option<Optimum>, Invalid>;
            replay: fn(&Model, &Formula, &Schedule) -> Result<Replayed, BadSchedule>;
            run_command_line: fn() -> std::process::ExitCode;
        }
        Rational {
            ZERO, ONE: Rational;
            new: fn(i64, i64) -> Rational;
            sign: fn(&Rational) -> Ordering;
            is_zero, is_positive, is_negative, is_integer: fn(&Rational) -> bool;
            abs, recip, floor, ceil: fn(&Rational) -> Rational;
            pow: fn(&Rational, i32) -> Rational;
            numerator, denominator: fn(&Rational) -> Integer;
            common_denominator: fn(Vec<&'static Rational>) -> Rational;
            bits: fn(&Rational) -> (u32, u32);
            to_i64: fn(&Rational) -> Option<i64>;
            to_f64: fn(&Rational) -> f64;
            from_f64: fn(f64) -> Option<Rational>;
            approximate: fn(f64, f64, u32) -> Option<Rational>;
        }
        Vector {
            unit: fn(usize) -> Vector;
            entries: fn(&Vector) -> &[(usize, Rational)];
            is_zero: fn(&Vector) -> bool;
            get: fn(&Vector, usize) -> &Rational;
            dot: fn(&Vector, &Vector) -> Rational;
            dot_dense: fn(&Vector, &[Rational]) -> Rational;
            scaled: fn(&Vector, &Rational) -> Vector;
            plus: fn(&Vector, &Vector) -> Vector;
            add_to: fn(&Vector, &Rational, &mut [Rational]);
            to_dense: fn(&Vector, usize) -> Vec<Rational>;
        }
        Model {
            add_var: fn(&mut Model, &'static str) -> usize;
            add_mode: fn(&mut Model, &'static str, Vector) -> usize;
            add_zone: fn(&mut Model, &'static str, Vec<usize>, Vec<Constraint>) -> usize;
            check_name: fn(&Model, usize) -> String;
            with_check: fn(&Model, Check) -> Model;
            effect: fn(&Model, &Vector) -> Vector;
        }
        Check { new: fn(Formula) -> Check }
        Constraint {
            new: fn(Vector, Relation, i32) -> Constraint;
            on: fn(usize, Relation, i32) -> Constraint;
        }
        Window {
            new: fn(i32, Rational) -> Option<Window>;
            opens, closes: fn(&Window) -> &Rational;
            width: fn(&Window) -> Rational;
        }
        Formula {
            True, False: Formula;
            Zone: fn(usize) -> Formula;
            Constraint: fn(Constraint) -> Formula;
            Not, Eventually, Always: fn(Box<Formula>) -> Formula;
            And, Or, all, any: fn(Vec<Formula>) -> Formula;
            Until: fn(Box<Formula>, Box<Formula>) -> Formula;
            EventuallyWithin, AlwaysWithin: fn(Window, Box<Formula>) -> Formula;
            UntilWithin: fn(Window, Box<Formula>, Box<Formula>) -> Formula;
            all, any: fn([Formula; 2]) -> Formula;
            negated, eventually, always: fn(Formula) -> Formula;
            until: fn(Formula, Formula) -> Formula;
            eventually_within, always_within: fn(Formula, Window) -> Formula;
            until_within: fn(Formula, Window, Formula) -> Formula;
            window: fn(&Formula) -> Option<&Window>;
            has_deadline: fn(&Formula) -> bool;
            operands: fn(&Formula) -> Vec<&Formula>;
            operands_mut: fn(&mut Formula) -> Vec<&mut Formula>;
        }
        Objective {
            new: fn(Measure, Vector) -> Objective;
            rate: fn(&Objective, &Mode) -> Rational;
            at_start: fn(&Objective, &Model) -> Rational;
        }
        Measure { Total, Average, Peak: Measure }
        Optimum {
            Attained, Approached: fn(Rational) -> Optimum;
            Unbounded: Optimum;
            value: fn(&Optimum) -> Option<&Rational>;
            is_attained: fn(&Optimum) -> bool;
            infimum: fn(&Optimum) -> String;
            parse: fn(&str) -> Option<Optimum>;
        }
        Relation { AtMost, AtLeast, Equal: Relation }
        Verdict { Sat, Unsat: Verdict }
        Step { Run: fn(usize, Rational) -> Step; Repeat: fn(Rational, Vec<Step>) -> Step }
        Ending { Loop: fn(Vec<Step>) -> Ending; Continues: Ending }
        ReadOptions {
            with_target: fn(ReadOptions, Option<&str>) -> ReadOptions;
            with_discrete: fn(ReadOptions, bool) -> ReadOptions;
            with_set: fn(ReadOptions, &str, &str) -> ReadOptions;
        }
        ReadError {
            in_file: fn(ReadError, &'static str) -> ReadError;
            is_refusal: fn(&ReadError) -> bool;
            cause: fn(&ReadError) -> &str;
            position: fn(&ReadError) -> Option<(usize, usize)>;
            one_line: fn(&ReadError) -> String;
        }
        Backend {
            Certified, Exact, Highs, Minilp, Microlp, Paper: Backend;
            is_available, is_floating, certifies: fn(Backend) -> bool;
        }
        Answer { verdict: fn(&Answer) -> Option<Verdict> }
        Outcome {
            Decided: fn(Verdict) -> Outcome;
            Unknown, Unsupported: fn(String) -> Outcome;
            Timeout: Outcome;
        }
        DecideError {
            Unavailable: fn(Backend) -> DecideError;
            Numerical, Internal: fn(String) -> DecideError;
        }
        Certificate {
            write: fn(&Certificate, &Model, &str, Vec<u8>) -> std::io::Result<()>;
            parse: fn(&[u8], &str) -> Result<Certificate, CertificateError>;
        }
        Replayed { True: Replayed; False: fn(Box<_>) -> Replayed; Unknown: fn(_) -> Replayed }
        BadSchedule {
            Zeno, EmptyRepeat, TooDeep: BadSchedule;
            Mode: fn(usize) -> BadSchedule;
            Duration, Count: fn(Rational) -> BadSchedule;
        }
        Automaton {
            new: fn(&Formula, usize) -> Result<Automaton, AutomatonError>;
            atoms: fn(&Automaton) -> &[Formula];
            state_count, final_state: fn(&Automaton) -> usize;
            state: fn(&Automaton, usize) -> Formula;
            transitions: fn(&Automaton) -> &[Transition];
            goals: fn(&Automaton) -> &[Vec<usize>];
            to_dot, to_hoa: fn(&Automaton, &Model) -> String;
        }
        AutomatonError { TooLarge: fn(usize) -> AutomatonError; Deadline: AutomatonError }
        Comparison { Less, AtMost, Equal, AtLeast, Greater: Comparison }
        LinearConstraint { new: fn(Vector, Comparison, i32) -> LinearConstraint }
        Horn {
            new: fn() -> Horn;
            non_negative, real: fn(&mut Horn) -> usize;
            require: fn(&mut Horn, LinearConstraint);
            require_unless: fn(&mut Horn, LinearConstraint, Vec<Vec<usize>>);
            require_implication: fn(&mut Horn, usize, usize);
            solve: fn(&Horn, Option<Instant>) -> Result<Option<Vec<Rational>>, HornError>;
        }
        HornError {
            UnknownVariable, RealInDisjunct, TooLarge: fn(usize) -> HornError;
            Lp: fn(String) -> HornError;
            Timeout, WrongSolution: HornError;
        }
    }
    let _: fn(&Vector) -> Vec<usize> = |vector| vector.support().collect();
    let _: fn(&Model, usize) -> Vec<&Constraint> = |model, zone| model.constraints(zone).collect();
    let _: fn(&Automaton) -> Vec<PathScheme> = |automaton| automaton.path_schemes().collect();
}

#[test]
fn data_keeps_its_shape() {
    fields! {
        Model {
            vars: Vec<String>; start: Vector; modes: Vec<Mode>; zones: Vec<Zone>; checks: Vec<Check>
        }
        Mode { name: String; rates: Vector }
        Zone { name: String; includes: Vec<usize>; constraints: Vec<Constraint> }
        Check {
            name: Option<String>; formula: Formula; objective: Option<Objective>;
            expect: Option<Verdict>
        }
        Objective { measure: Measure; terms: Vector; time, constant: Rational }
        ReadOptions { target: Option<String>; discrete: bool; set: Vec<(String, String)> }
        Options {
            backend: Backend; timeout: Option<Duration>; depth: Option<usize>;
            certificate, schedule: bool; epsilon: Rational
        }
        Answer {
            outcome: Outcome; optimum: Option<Result<Optimum, String>>;
            certificate: Option<Certificate>; schedule: Option<Schedule>; counters: Counters
        }
        Counters { lp_calls, pivots, nodes: u64 }
        Transition { from, to: usize; guard: Vec<usize> }
        PathScheme { transitions: Vec<Transition>; linear_formula: Formula }
    }
    exhaustive! {
        Formula {
            True, False, Zone, Constraint, Not, And, Or, Eventually, Always, Until,
            EventuallyWithin, AlwaysWithin, UntilWithin
        }
        Comparison { Less, AtMost, Equal, AtLeast, Greater }
        Ending { Loop, Continues }
        Optimum { Attained, Approached, Unbounded }
        Relation { AtMost, AtLeast, Equal }
        Replayed { True, False, Unknown }
        Step { Run, Repeat }
        Verdict { Sat, Unsat }
    }
    // A user can build these two with a literal, so they cannot gain a field.
    let _ = |prefix: Vec<Step>, ending: Ending| Schedule { prefix, ending };
    let _ = |terms: Vector, relation: Relation, bound: Rational| Constraint {
        terms,
        relation,
        bound,
    };
}

#[test]
fn unnamed_types_keep_their_uses() {
    let _ = |error: ReadError| is_data(error.kind());
    let _ = |invalid: Invalid| (is_error(invalid.part), is_error(invalid.fault));
    let _ = |replayed: Replayed| match replayed {
        Replayed::True => {}
        Replayed::Unknown(reason) => is_error(reason),
        Replayed::False(failure) => {
            is_data((failure.clone(), failure.to_string(), failure.cause));
            let _: (Rational, bool) = (failure.time, failure.just_after);
            let _: Vec<(String, Rational)> = failure.point;
            let _: (String, Vec<String>) = (failure.subject, failure.zones);
        }
    };
    let _ = |error: AutomatonError| {
        if let AutomatonError::Operators(fragment) = error {
            let classes = [Some(fragment.complexity()), fragment.unbounded_complexity()];
            is_data((fragment.to_string(), classes[0].unwrap().to_string()));
            is_data((fragment, classes));
        }
    };
}

#[test]
#[allow(clippy::type_complexity)]
fn joint_schedules_keep_their_uses() {
    traits! {
        [Clone + Debug + Eq + Send + Sync + Serialize + DeserializeOwned] JointSchedule, OptimalValue;
        [Display + Hash + From<Optimum>] OptimalValue;
    }
    items! {
        modecheck {
            parse_joint_schedule: fn(&Model, &str) -> Result<JointSchedule, ReadError>;
            show_joint_schedule: fn(&Model, &JointSchedule) -> String;
            replay_joint: fn(&Model, &Formula, &JointSchedule) -> Result<Replayed, BadSchedule>;
        }
        JointSchedule {
            new: fn(Vector, &[Vec<usize>], Schedule) -> JointSchedule;
            of: fn(&Model, Schedule) -> JointSchedule;
            to_schedule: fn(&JointSchedule, &Model) -> Option<Schedule>;
        }
        OptimalValue {
            value: fn(&OptimalValue) -> Option<&Rational>;
            is_attained: fn(&OptimalValue) -> bool;
            to_f64: fn(&OptimalValue) -> f64;
        }
    }
    fields! {
        JointSchedule { start: Vector; modes: Vec<Vec<usize>>; steps: Schedule }
        Answer { joint_schedule: Option<JointSchedule>; optimal_value: Option<OptimalValue> }
        Options { dwell: Option<Rational>; horizon: Rational }
    }
    exhaustive! {
        OptimalValue { Attained, Approached, MinusInfinity, PlusInfinity }
    }
}
