//! The names of the kernel's rules. `notes/rules.md` states each one.

use std::fmt;

macro_rules! rules {
    ($($variant:ident = $name:literal,)*) => {
        /// A rule, under the name that its paper gives it, or one in the same style.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Rule { $($variant,)* }

        impl Rule {
            #[cfg(test)]
            pub const ALL: &[Rule] = &[$(Rule::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Rule::$variant => $name,)* }
            }
        }
    };
}

rules! {
    KfTy = "KFTy",
    KfConstraint = "KFConstraint",
    KfHole = "KFHole",
    KfSing = "KFSing",
    KfVector = "KFVector",
    KvVar = "KV_VAR",
    KvArr = "KV_ARR",
    KvAbs = "KV_ABS",
    KvLift = "KV_LIFT",

    KaSubsume = "KASubsume",
    KcHoleL = "KCHoleL",
    KcHoleR = "KCHoleR",
    KcForget = "KCForget",
    KcSing = "KCSing",
    KcInside = "KCInside",

    KVar = "K_VAR",
    KCon = "k-con",
    KLift = "K_LIFT",
    KLiteral = "k-prm",
    KApp = "K_APP",
    KKinst = "K_KINST",
    KFun = "k-fun",
    KQual = "K_QUAL",
    KAbs = "K_ABS",
    KExists = "k-ext",
    KLambda = "k-abs",
    KMany = "k-many",
    KRecord = "k-rec",
    KVariant = "k-vnt",
    KsEHole = "KSEHole",
    KsNeHole = "KSNEHole",
    KsUnbound = "KSUVar",
    KsUnknown = "KSUnknown",
    KsHoleApp = "KSHoleApp",
    KsCast = "KSCast",

    TLiteral = "t-prm",
    TVar = "T_VAR",
    TCon = "T_CON",
    TSingleton = "T_SING",
    TValue = "T_VALUE",
    TOperator = "T_OP",
    TAbs = "T_ABS",
    TApp = "T_APP",
    TTabs = "T_TABS",
    TTapp = "T_TAPP",
    TEabs = "T_EABS",
    TEapp = "T_EAPP",
    TLet = "T_LET",
    TLetRec = "T_LETREC",
    TDefine = "DEDefine",
    TIf = "T_IF",
    TCase = "T_CASE",
    TTry = "T_TRY",
    TVector = "t-mmm",
    TTuple = "T_TUPLE",
    TRecord = "t-rec",
    TProject = "t-prj",
    TVariant = "t-vnt",
    TList = "t-lst",
    TSet = "t-set",
    TMap = "t-map",
    TPack = "T_PACK",
    TAscribe = "T_ASCRIBE",
    TGradual = "T_GRADUAL",
    TCast = "T_CAST",
    TCoercion = "T_COERCION",
    TDictionary = "T_DICT",
    TSuper = "T_SUPER",
    TDerived = "T_DERIVED",
    THole = "T_HOLE",

    PWildcard = "P_WILD",
    PVar = "P_VAR",
    PLiteral = "P_LIT",
    PCon = "P_CON",
    PSynonym = "P_SYNONYM",
    PSingleton = "P_SING",
    POther = "P_OTHER",
    PVector = "P_VECTOR",
    PTuple = "P_TUPLE",
    PRecord = "P_RECORD",
    PVariant = "t-cse",
    PPack = "P_PACK",
    PBoth = "P_BOTH",
    PView = "P_VIEW",
    PLazy = "P_LAZY",
    PAscribe = "P_ASCRIBE",
    PGradual = "P_GRADUAL",
    PCast = "P_CAST",
    PHole = "P_HOLE",

    CVar = "C_VAR",
    CAx = "C_AX",
    CRefl = "C_REFL",
    CSym = "C_SYM",
    CTrans = "C_TRANS",
    CApp = "C_APP",
    CAbs = "C_ABS",
    CInst = "C_INST",
    CKinst = "C_KINST",
    CNth = "C_NTH",
    CGradual = "C_GRADUAL",
    CArith = "C_ARITH",
    CEvidence = "C_EVIDENCE",
    CHole = "C_HOLE",

    DAlias = "D_ALIAS",
    DData = "D_DATA",
    DStruct = "D_STRUCT",
    DClass = "D_CLASS",
    DFamily = "D_FAMILY",
    DConstructor = "D_CON",
    DSingleton = "D_SING",
    DMethod = "D_METHOD",
    DVal = "D_VAL",
    DDef = "D_DEF",
    DInstance = "D_INSTANCE",
    DAxiom = "D_AXIOM",
    DEquation = "D_EQUATION",
    DDelta = "D_DELTA",
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
