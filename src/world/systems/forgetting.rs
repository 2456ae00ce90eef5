//! What was computed for one tick is forgotten before the next, so that no system reads it there.

use crate::link::crosslink::SpaceBudget;
use crate::link::hop::{Attenuation, CarrierPower, Geometry};
use crate::link::noise::NoiseTemperature;
use crate::link::relay::{CoCarrier, CoCarriers, Relayed};
use crate::model::{Assessment, RadioQuality};
use crate::world::components::{Closure, Computed, Emission, Epfd, Interferers, Reception, Tuning};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

/// All the values of one kind.
#[derive(SystemParam)]
pub struct Every<'w, 's, T: Send + Sync + 'static>(Query<'w, 's, &'static mut Computed<T>>);

impl<T: Send + Sync> Every<'_, '_, T> {
    fn forget(&mut self) {
        self.0
            .iter_mut()
            .for_each(|mut value| value.bypass_change_detection().forget());
    }
}

/// Declares a system that forgets every value of some kinds.
macro_rules! forgets {
    ($(#[$doc:meta])* $system:ident: $($name:ident: $kind:ty),*) => {
        $(#[$doc])*
        #[allow(clippy::type_complexity)]
        pub fn $system(($(mut $name,)*): ($(Every<$kind>,)*)) {
            $($name.forget();)*
        }
    };
}

forgets! {
    /// Forgets what holds of a hop whichever other links there are.
    forget_paths: geometry: Geometry, attenuation: Attenuation, noise: NoiseTemperature, in_space: SpaceBudget
}
forgets! {
    /// Forgets what depends on the other links.
    forget_budgets: carriers: CarrierPower, emissions: Option<Emission>, tunings: Tuning,
    interferers: Interferers, own: CoCarrier, shared: CoCarriers, relayed: Relayed, flux: Epfd,
    assessments: Assessment, receptions: Option<Reception>, qualities: RadioQuality, closures: Closure
}
