//! What an adaptive link's receiver has reported, for a choice of mode that lags.

use crate::units::Ratio;
use bevy_ecs::prelude::*;
use std::collections::VecDeque;

/// A link's effective SINR at the latest ticks in a row.
#[derive(Component, Default)]
pub struct Reports {
    /// The newest first.
    sinrs: VecDeque<Ratio>,
    last_tick: u64,
}

impl Reports {
    /// Takes in a tick's SINR, and gives that of so many ticks ago: between two ticks on a straight
    /// line, and before the contact's start that of its start. It keeps the `kept` ticks before this one.
    pub fn exchange(&mut self, tick: u64, sinr: Ratio, ago: f64, kept: u64) -> Ratio {
        match tick.checked_sub(self.last_tick) {
            Some(0) => drop(self.sinrs.pop_front()),
            Some(1) => {}
            _ => self.sinrs.clear(),
        }
        self.sinrs.truncate(kept as usize);
        self.sinrs.push_front(sinr);
        self.last_tick = tick;
        let [later, earlier] = [ago.floor(), ago.ceil()]
            .map(|ago| self.sinrs[(ago as usize).min(self.sinrs.len() - 1)].db());
        Ratio::from_db(later + (earlier - later) * ago.fract())
    }
}
