//! A link that adapts its modulation and its code.

use super::mode_tubes::ModeTubes;
use crate::link::acm::ModeTable;
use crate::units::Loss;
use std::sync::Arc;

/// Adaptive coding and modulation.
#[derive(Clone, Debug)]
pub struct Adaptation {
    pub modes: Arc<ModeTable>,
    /// Over each mode's threshold, with the implementation loss.
    pub margin: Loss,
    /// If there is a tube.
    pub tubes: Option<Arc<ModeTubes>>,
}
