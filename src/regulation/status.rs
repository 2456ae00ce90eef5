//! Where a limit comes from, and how sure its figures are.

use std::fmt;

/// How well the figures of a limit are sourced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Read in the text of the rule itself.
    Text,
    /// Two or more public transcriptions agree.
    Transcribed,
    /// From one second-hand source.
    SecondHand,
    /// From memory, and not verified.
    Memory,
    /// Stated by the user.
    User,
}

impl Status {
    /// As tables and the report say it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Text => "text of the rule",
            Self::Transcribed => "two transcriptions",
            Self::SecondHand => "one second-hand source",
            Self::Memory => "from memory",
            Self::User => "the user's own",
        }
    }

    /// Whether the user should look the figures up before relying on a verdict.
    pub const fn is_doubtful(self) -> bool {
        matches!(self, Self::SecondHand | Self::Memory)
    }
}

/// The rule that a limit is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Citation {
    /// Such as `RR Table 21-4` or `CFR 25.208(b)`.
    pub name: &'static str,
    pub status: Status,
}

impl Citation {
    /// That of a limit which the user states.
    pub const USER: Self = Self::new("the scenario", Status::User);

    pub const fn new(name: &'static str, status: Status) -> Self {
        Self { name, status }
    }
}

impl fmt::Display for Citation {
    /// The name, with the status if it is doubtful.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)?;
        if self.status.is_doubtful() {
            write!(f, " ({})", self.status.name())?;
        }
        Ok(())
    }
}
