//! The block triangular form of a square matrix, from its pattern.

use modecheck_sparse::{Lists, NONE};
use petgraph::Graph;
use petgraph::algo::kosaraju_scc;

/// The diagonal blocks, as pairs of a row and a column. A block's rows have no entries in the columns
/// of later blocks. `None` if every matrix with this pattern is singular.
pub(super) fn blocks(rows: &Lists<u32>, columns: &Lists<u32>) -> Option<Lists<(u32, u32)>> {
    let size = rows.count();
    let (mut column_of, mut row_of) = (vec![NONE; size], vec![NONE; size]);
    let last = peel(columns, rows, &mut row_of, &mut column_of);
    let first = peel(rows, columns, &mut column_of, &mut row_of);
    let nucleus = Vec::from_iter((0..size as u32).filter(|&row| column_of[row as usize] == NONE));

    let mut node_of = vec![NONE; size];
    (nucleus.iter().zip(0..)).for_each(|(&row, node)| node_of[row as usize] = node);
    let mut seen_by = Vec::from_iter(row_of.iter().map(|&row| if row == NONE { 0 } else { NONE }));
    for (&row, search) in nucleus.iter().zip(1..) {
        augment(row, search, rows, &mut seen_by, &mut column_of, &mut row_of)?;
    }
    let mut needs = Graph::<(), ()>::new();
    nucleus.iter().for_each(|_| _ = needs.add_node(()));
    for (&row, node) in nucleus.iter().zip(0..) {
        let others = rows
            .get(row as usize)
            .iter()
            .map(|&at| node_of[row_of[at as usize] as usize]);
        needs.extend_with_edges(others.filter(|&it| it != NONE).map(|other| (node, other)));
    }

    let pair = |row: u32| (row, column_of[row as usize]);
    let mut blocks = Lists::default();
    first.into_iter().for_each(|row| blocks.add([pair(row)]));
    for component in kosaraju_scc(&needs) {
        blocks.add(component.iter().map(|node| pair(nucleus[node.index()])));
    }
    (last.into_iter().rev()).for_each(|column| blocks.add([pair(row_of[column as usize])]));
    Some(blocks)
}

/// Matches lines (rows, or columns) that have one unmatched crossing line left, until there are none.
fn peel(
    lines: &Lists<u32>,
    crossing: &Lists<u32>,
    mates: &mut [u32],
    crossing_mates: &mut [u32],
) -> Vec<u32> {
    let open = |line: &[u32]| {
        line.iter()
            .filter(|&&it| crossing_mates[it as usize] == NONE)
            .count()
    };
    let mut counts = Vec::from_iter(lines.iter().map(open));
    let is_single = |line: &u32| counts[*line as usize] == 1 && mates[*line as usize] == NONE;
    let mut singles = Vec::from_iter((0..counts.len() as u32).filter(is_single));
    let mut peeled = Vec::new();
    while let Some(single) = singles.pop() {
        let line = lines.get(single as usize);
        if let Some(&mate) = line.iter().find(|&&it| crossing_mates[it as usize] == NONE) {
            (mates[single as usize], crossing_mates[mate as usize]) = (mate, single);
            peeled.push(single);
            for &other in crossing.get(mate as usize) {
                counts[other as usize] -= 1;
                if counts[other as usize] == 1 && mates[other as usize] == NONE {
                    singles.push(other);
                }
            }
        }
    }
    peeled
}

/// Matches one more row along an alternating path. A column is skipped if this search or a later
/// one has seen it, which is how those of the singletons are marked.
fn augment(
    start: u32,
    search: u32,
    rows: &Lists<u32>,
    seen_by: &mut [u32],
    column_of: &mut [u32],
    row_of: &mut [u32],
) -> Option<()> {
    let free_in = |row: u32| {
        rows.get(row as usize)
            .iter()
            .copied()
            .find(|&it| row_of[it as usize] == NONE)
    };
    let mut path = vec![(start, rows.get(start as usize).iter())];
    let mut free = free_in(start);
    while free.is_none() {
        match path
            .last_mut()?
            .1
            .find(|&&column| seen_by[column as usize] < search)
        {
            Some(&column) => {
                seen_by[column as usize] = search;
                let row = row_of[column as usize];
                path.push((row, rows.get(row as usize).iter()));
                free = free_in(row);
            }
            None => drop(path.pop()),
        }
    }
    let mut column = free?;
    for (row, _) in path.into_iter().rev() {
        row_of[column as usize] = row;
        column = std::mem::replace(&mut column_of[row as usize], column);
    }
    Some(())
}
