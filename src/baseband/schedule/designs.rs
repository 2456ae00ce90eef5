//! Designs each chain once, however many jobs have its shape.

use rayon::prelude::*;

/// The design of each distinct shape, and for every shape the position of its design.
pub fn distinct<S: PartialEq + Send, D: Send>(
    shapes: impl Iterator<Item = S>,
    design: fn(S) -> D,
) -> (Vec<D>, Vec<usize>) {
    let mut known: Vec<S> = Vec::new();
    let position = |shape: S| {
        known
            .iter()
            .rposition(|known| *known == shape)
            .unwrap_or_else(|| {
                known.push(shape);
                known.len() - 1
            })
    };
    let positions = shapes.map(position).collect();
    (known.into_par_iter().map(design).collect(), positions)
}
