//! The result of one step, which cannot be read before that step has run.

use bevy_ecs::prelude::*;
use std::ops::Deref;

/// A value that one system computes at every tick.
///
/// It is forgotten when the next tick starts. A system that is scheduled too early therefore fails
/// in the first test, and never reads a zero or the value of the tick before.
#[derive(Component)]
pub struct Computed<T: Send + Sync + 'static> {
    value: Option<T>,
    is_current: bool,
}

impl<T: Send + Sync> Default for Computed<T> {
    fn default() -> Self {
        Self {
            value: None,
            is_current: false,
        }
    }
}

impl<T: Send + Sync> Computed<T> {
    #[inline]
    pub fn set(&mut self, value: T) {
        (self.value, self.is_current) = (Some(value), true);
    }

    #[inline]
    pub fn forget(&mut self) {
        self.is_current = false;
    }

    /// This tick's value, to add to.
    pub fn amend(&mut self) -> &mut T {
        match &mut self.value {
            Some(value) if self.is_current => value,
            _ => too_early::<T>(),
        }
    }
}

impl<T: Send + Sync> Computed<Vec<T>> {
    /// Sets an empty list, in the memory of the last one.
    #[inline]
    pub fn refill(&mut self) -> &mut Vec<T> {
        self.is_current = true;
        let list = self.value.get_or_insert_default();
        list.clear();
        list
    }
}

impl<T: Send + Sync> Deref for Computed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match &self.value {
            Some(value) if self.is_current => value,
            _ => too_early::<T>(),
        }
    }
}

#[cold]
fn too_early<T>() -> ! {
    panic!(
        "{} is read before its system has run",
        std::any::type_name::<T>()
    )
}
