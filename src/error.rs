//! Why a command or a run has failed.

use crate::input::{Problem, Problems};

/// A failure: either the input's fault, or not.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, an argument or the choice of folder is wrong.
    #[error(transparent)]
    Input(#[from] Problems),
    /// The run was asked to stop. If it has a folder, it can be resumed.
    #[error("the run was interrupted")]
    Interrupted,
    /// Anything else, such as a full disk.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

/// The outcome of whatever can fail with an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A failure of the disk or the system, with the file that it is about.
    pub(crate) fn file(path: &std::path::Path, cause: impl std::fmt::Display) -> Self {
        Self::Other(format!("{}: {cause}", path.display()).into())
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Input(problem.into())
    }
}
