//! What can go wrong with a result folder.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Why results could not be written or read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The folder is not in the state that the command needs, and the user can mend that.
    #[error("{message}: {fix}")]
    Refused { message: String, fix: String },
    /// The disk, or a file on it, has failed.
    #[error("{}: {cause}{}", path.display(), advice(cause.as_ref()))]
    File {
        path: PathBuf,
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
}

fn advice(cause: &(dyn std::error::Error + Send + Sync + 'static)) -> &'static str {
    match cause.downcast_ref().map(std::io::Error::kind) {
        Some(ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge) => {
            "; the finished parts are kept, so make room and run the same command with --resume"
        }
        _ => "",
    }
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

pub fn refuse<T>(message: impl Into<String>, fix: impl Into<String>) -> Result<T> {
    Err(Error::Refused {
        message: message.into(),
        fix: fix.into(),
    })
}

/// Names the file that a failure is about.
pub trait About<T> {
    fn about(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<Box<dyn std::error::Error + Send + Sync>>> About<T> for std::result::Result<T, E> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| {
            let cause = match error.into().downcast() {
                Ok(parquet) => match *parquet {
                    parquet::errors::ParquetError::External(cause) => cause,
                    other => other.into(),
                },
                Err(other) => other,
            };
            Error::File {
                path: path.into(),
                cause,
            }
        })
    }
}

impl From<Error> for crate::error::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused { message, fix } => {
                crate::input::Problem::error(message).fix(fix).into()
            }
            failure => Self::Other(failure.into()),
        }
    }
}
