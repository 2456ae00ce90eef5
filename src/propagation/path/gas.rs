//! The gas over a site, which is most of the work of preparing a path, and is often the same for all
//! the members of a group.

use crate::propagation::p676::Column;
use crate::units::{Angle, Frequency, Length};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// The median and the humid air over one site, at one frequency.
pub struct Gas {
    over: (Length, Frequency, [f64; 2]),
    columns: [Column; 2],
    /// By the bits of the elevation.
    known: RefCell<HashMap<u64, [f64; 2]>>,
}

impl Gas {
    /// With the two densities of vapour at sea level. It is the last one made, if that is the same.
    pub fn above(altitude: Length, frequency: Frequency, vapour_g_m3: [f64; 2]) -> Rc<Self> {
        thread_local!(static LAST: RefCell<Option<Rc<Gas>>> = const { RefCell::new(None) });
        let over = (altitude, frequency, vapour_g_m3);
        LAST.with_borrow_mut(|last| {
            last.take_if(|gas| gas.over != over);
            let columns = || vapour_g_m3.map(|vapour| Column::above(altitude, frequency, vapour));
            last.get_or_insert_with(|| {
                Rc::new(Self {
                    over,
                    columns: columns(),
                    known: RefCell::default(),
                })
            })
            .clone()
        })
    }

    pub fn losses_db(&self, elevation: Angle) -> [f64; 2] {
        let losses = || {
            self.columns
                .each_ref()
                .map(|column| column.loss(elevation).db())
        };
        *self
            .known
            .borrow_mut()
            .entry(elevation.degrees().to_bits())
            .or_insert_with(losses)
    }
}
