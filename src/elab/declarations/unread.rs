//! The signatures that the parser has passed over, read and elaborated on all cores.
//!
//! No signature depends on another. So each batch takes a clone of the store, and sends back the types that had
//! nothing to report. The others wait for their turn in source order, where holes are numbered and errors worded.

use bumpalo::Bump;

use crate::core::{Definition, Global, Parcel, Store, Ty};
use crate::elab::{Elaborator, Imports, Known};
use crate::source::{Names, Span, guard, in_parallel};
use crate::syntax::ast::{self, DeclarationForm, Expr, ExprForm, Unread};

/// Reads the signature of an [`Unread`] definition, if it is good syntax.
pub(crate) type SignatureReader<'r> =
    &'r (dyn for<'b> Fn(Span, &'b Bump, &mut Names) -> Option<ast::Type<'b>> + Sync);

/// The signatures of one batch, and how many of them are read before they are elaborated. Doing one thing at a
/// time keeps its code in the cache.
const BATCH: usize = 256;
const RUN: usize = 32;
/// A batch is given up when it has had this many more loud signatures than quiet ones.
const PATIENCE: isize = 4;

/// Cuts declarations into runs that grow. What an early one imports is then in the store for the later ones.
pub(super) fn waves<T>(mut rest: &[T]) -> impl Iterator<Item = &[T]> {
    let lengths = std::iter::successors(Some(BATCH / 4), |length| Some((16 * length).min(64 * BATCH)));
    lengths.map_while(move |length| rest.split_off(..length.min(rest.len())).filter(|wave| !wave.is_empty()))
}

impl<'a> Elaborator<'a> {
    /// Declares those of the wave's unread signatures that have nothing to report, if there are enough to share out.
    pub(super) fn declare_quiet_signatures(
        &mut self,
        wave: &[(Global, DeclarationForm<'a>)],
        read: SignatureReader<'_>,
    ) {
        let unread = |&(global, form): &(Global, DeclarationForm<'a>)| match form {
            DeclarationForm::Unread(unread) => Some((global, unread)),
            _ => None,
        };
        let all: Vec<(Global, &Unread)> = wave.iter().filter_map(unread).collect();
        if all.len() <= BATCH {
            return;
        }
        let (known, imports) = (self.known(), self.imports);
        let parcels = self.store.lend(|store| {
            // A panic will show again in its turn.
            in_parallel(all.chunks(BATCH).collect(), |batch| {
                guard(|| quiet_signatures(store, &known, imports, batch, read))
            })
        });
        for (globals, parcel) in parcels.into_iter().flatten() {
            for (global, ty) in globals.into_iter().zip(parcel.unpack(&mut self.store)) {
                let info = &mut self.store.globals[global];
                (info.classifier, info.definition) = (ty, Definition::Signed);
            }
        }
    }

    /// One that was quiet has its signature already.
    pub(super) fn declare_unread(&mut self, global: Global, unread: &Unread, read: SignatureReader<'_>) {
        let is_signed = matches!(self.store.globals[global].definition, Definition::Signed);
        if !is_signed && let Some(def) = self.with_signature(unread, read) {
            self.definition_head(global, def);
        }
    }

    fn with_signature(&mut self, unread: &Unread, read: SignatureReader<'_>) -> Option<&'a ast::Def<'a>> {
        let result = Some(&*self.bump.alloc(read(unread.signature, self.bump, &mut self.store.names)?));
        let body = Expr { span: unread.signature, form: ExprForm::Hole(&ast::Hole::EMPTY) };
        Some(self.bump.alloc(ast::Def { name: unread.name, parameters: &[], result, body }))
    }
}

fn quiet_signatures(
    store: &Store,
    known: &Known,
    imports: &dyn Imports,
    batch: &[(Global, &Unread)],
    read: SignatureReader<'_>,
) -> (Vec<Global>, Parcel) {
    let bump = Bump::with_capacity(512 * batch.len());
    let mut cx = Elaborator::resume(store.clone(), known, imports, &bump);
    cx.store.reserve_for(64 * batch.len());
    let (mut quiet, mut credit) = (Vec::<(Global, Ty)>::new(), PATIENCE);
    'batch: for run in batch.chunks(RUN) {
        let heads: Vec<_> =
            run.iter().map(|&(global, unread)| (global, cx.with_signature(unread, read))).collect();
        for (global, def) in heads {
            let said = cx.said() + cx.reports.unknowns.len();
            let ty = def.and_then(|def| Some(cx.signature_of_definition(def, def.result?)));
            let ty = ty.filter(|_| said == cx.said() + cx.reports.unknowns.len());
            quiet.extend(ty.map(|ty| (global, ty)));
            credit += if ty.is_some() { 1 } else { -1 };
            if credit == 0 {
                break 'batch;
            }
        }
    }
    let mut parcel = Parcel::new(&cx.store);
    quiet.retain(|&(_, ty)| parcel.pack(&cx.store, ty));
    (quiet.into_iter().map(|(global, _)| global).collect(), parcel)
}
