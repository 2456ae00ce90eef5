//! The receiver of DVB-S2 and DVB-S2X. The standard defines none: this one has the usual structure of
//! ETSI TR 102 376-1, and works on a whole frame at a time.
//!
//! ```text
//! search -> timing -> equaliser -> header and pilots -> carrier -> soft bits -> LDPC, BCH -> training
//! ```

mod blind;
mod buffers;
mod carrier;
mod demapper;
mod demodulator;
mod header;
mod ideal;
mod layout;
mod levels;
mod search;
mod warping;

pub use blind::Blind;
pub use buffers::Buffers;
pub use demapper::demap;
pub use ideal::Ideal;
