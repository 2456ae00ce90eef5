//! Failures as the package's exceptions.

use passband::{Error, Problems};
use pyo3::PyErr;
use pyo3::exceptions::PyKeyboardInterrupt;

mod python {
    pyo3::import_exception!(passband._errors, Error);
    pyo3::import_exception!(passband._errors, InputError);
}

/// A Python exception that is made from the library's errors by `?`.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn input(message: impl Into<String>) -> Self {
        Self(python::InputError::new_err(message.into()))
    }

    pub fn other(message: impl ToString) -> Self {
        Self(python::Error::new_err(message.to_string()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(problems) => {
                let all: Vec<_> = problems.errors().map(in_words).collect();
                Self::input(all.join("\n\n"))
            }
            Error::Interrupted => Self(PyKeyboardInterrupt::new_err(())),
            other => Self::other(other),
        }
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// With its place and its fix. The flags that it names are arguments here.
fn in_words(problem: &passband::Problem) -> String {
    const ARGUMENTS: [(&str, &str); 3] = [
        ("--overwrite", "overwrite=True"),
        ("--resume", "resume=True"),
        ("--out", "`out`"),
    ];
    let text = problem.to_string();
    let text = ["error: ", "warning: "]
        .iter()
        .fold(text.trim(), |text, word| text.trim_start_matches(word));
    ARGUMENTS
        .iter()
        .fold(text.into(), |text: String, (flag, argument)| {
            text.replace(flag, argument)
        })
}

/// Each warning's message, and its whole text.
pub type Warnings = Vec<(String, String)>;

pub fn warnings(problems: &Problems) -> Warnings {
    problems
        .warnings()
        .map(|warning| (warning.message().into(), in_words(warning)))
        .collect()
}
