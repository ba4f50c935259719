//! Exact points of a plane. Numbers of any size become pixels only at the very end.

use modecheck_model::Rational;

pub(super) type Point = [Rational; 2];

pub(super) fn plus(a: &Point, b: &Point) -> Point {
    [&a[0] + &b[0], &a[1] + &b[1]]
}

pub(super) fn scaled(point: &Point, factor: &Rational) -> Point {
    [&point[0] * factor, &point[1] * factor]
}

/// The normal of the edge from `a` to `b`, which points out of an anticlockwise polygon.
pub(super) fn outward(a: &Point, b: &Point) -> Point {
    [&b[1] - &a[1], &a[0] - &b[0]]
}

/// Whether `point` is strictly to the right of the line from `a` to `b`.
pub(super) fn is_beyond(a: &Point, b: &Point, point: &Point) -> bool {
    (&b[0] - &a[0]) * (&point[1] - &a[1]) < (&b[1] - &a[1]) * (&point[0] - &a[0])
}

/// The corners of the convex hull, anticlockwise. There may be only one or two.
pub(super) fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_unstable();
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain = Vec::<Point>::new();
        for point in points {
            while matches!(&chain[..], [.., a, b] if !is_beyond(b, a, point)) {
                chain.pop();
            }
            chain.push(point.clone());
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

/// Each corner with the next.
pub(super) fn edges<T>(corners: &[T]) -> impl Iterator<Item = (&T, &T)> {
    corners.iter().zip(corners.iter().cycle().skip(1))
}
