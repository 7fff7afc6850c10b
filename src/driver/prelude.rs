//! The module that every `.lac` module sees.

use std::sync::{Arc, OnceLock};

use super::language::Environment;
use super::module::Module;
use super::parsed::File;
use super::{lac, pipeline};
use crate::source::Decoded;

/// It is checked when a name is first looked for in it.
pub(crate) fn prelude() -> &'static Arc<Module> {
    static MODULE: OnceLock<Arc<Module>> = OnceLock::new();
    MODULE.get_or_init(|| {
        let source = Arc::new(Decoded::from_buffer(include_str!("prelude.lac").to_owned()));
        let (file, environment) = (File::new(lac::PRELUDE.into(), source), Environment::default());
        Arc::new(pipeline::check(&environment, &file, file.parse(&environment), Vec::new(), None))
    })
}
