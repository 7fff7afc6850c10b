//! The macros that GHC defines on 64-bit Linux, by itself and in its own headers.

/// Each is as it follows `#define`.
pub(super) fn predefined(version: &[u32]) -> Vec<String> {
    let [major, minor, patch] = [0, 1, 2].map(|at| version.get(at).copied().unwrap_or(0));
    let set = [
        "__GLASGOW_HASKELL_TH__",
        "__IO_MANAGER_MIO__",
        "__SSE__",
        "__SSE2__",
        "linux_HOST_OS",
        "linux_BUILD_OS",
        "x86_64_HOST_ARCH",
        "x86_64_BUILD_ARCH",
    ];
    let mut macros = vec![
        format!("__GLASGOW_HASKELL__ {}", major * 100 + minor),
        format!("__GLASGOW_HASKELL_PATCHLEVEL1__ {patch}"),
        format!("__GLASGOW_HASKELL_FULL_VERSION__ \"{major}.{minor}.{patch}\""),
        format!(
            "MIN_VERSION_GLASGOW_HASKELL(a,b,c,d) (((a)*100+(b))*10000+(c)*100+(d) <= {major}{minor:02}{patch:02}00)"
        ),
    ];
    macros.extend(set.map(|name| format!("{name} 1")));
    // Only the types of these bear on checking.
    macros.extend(["__LINE__", "__COUNTER__"].map(|name| format!("{name} 1")));
    macros.extend(
        ["__FILE__", "__BASE_FILE__", "__DATE__", "__TIME__", "__TIMESTAMP__"]
            .map(|name| format!("{name} \"\"")),
    );
    macros
}

/// The types whose size and alignment in bytes the headers give.
const SIZES: [(u8, &str); 4] = [
    (1, "CHAR UNSIGNED_CHAR INT8 WORD8 INT8_T UINT8_T"),
    (2, "SHORT UNSIGNED_SHORT INT16 WORD16 INT16_T UINT16_T"),
    (4, "INT UNSIGNED_INT FLOAT HSCHAR HSFLOAT INT32 WORD32 INT32_T UINT32_T"),
    (
        8,
        "LONG UNSIGNED_LONG LONG_LONG UNSIGNED_LONG_LONG DOUBLE VOID_P HSINT HSWORD HSDOUBLE HSPTR HSFUNPTR HSSTABLEPTR INT64 WORD64 INT64_T UINT64_T",
    ),
];

const MACHINE: [&str; 4] =
    ["WORD_SIZE_IN_BITS 64", "WORD_SIZE_IN_BITS_FLOAT 64.0", "TAG_BITS 3", "TAG_MASK 7"];

const PLATFORM: [&str; 8] = [
    "HOST_OS \"linux\"",
    "BUILD_OS \"linux\"",
    "HOST_ARCH \"x86_64\"",
    "BUILD_ARCH \"x86_64\"",
    "HOST_VENDOR \"unknown\"",
    "BUILD_VENDOR \"unknown\"",
    "unknown_HOST_VENDOR 1",
    "unknown_BUILD_VENDOR 1",
];

/// The macros of one of GHC's or Cabal's own headers.
pub(super) fn header(name: &str) -> Option<Vec<String>> {
    let sizes = SIZES.iter().flat_map(|(size, types)| {
        types
            .split(' ')
            .flat_map(move |name| ["SIZEOF", "ALIGNMENT"].map(|measure| format!("{measure}_{name} {size}")))
    });
    let platform = PLATFORM.map(str::to_owned);
    Some(match name {
        "ghcversion.h" | "cabal_macros.h" => Vec::new(),
        "ghcplatform.h" => platform.into(),
        "ghcconfig.h" | "ghcautoconf.h" | "HsFFI.h" => sizes.chain(platform).collect(),
        "MachDeps.h" => sizes.chain(platform).chain(MACHINE.map(str::to_owned)).collect(),
        _ => return None,
    })
}

/// Whether the name tells of the compiler or the system, so that no package's header defines it.
pub(super) fn is_reserved(name: &str) -> bool {
    let starts = [
        "__GLASGOW",
        "__GHC",
        "__HUGS",
        "__NHC",
        "__MHS",
        "__HADDOCK",
        "__HLINT",
        "MIN_VERSION_",
        "VERSION_",
    ];
    name.ends_with("_HOST_OS")
        || name.ends_with("_HOST_ARCH")
        || starts.iter().any(|start| name.starts_with(start))
}

pub(super) fn is_version(name: &str) -> bool {
    ["__GLASGOW_HASKELL", "MIN_VERSION_", "MIN_TOOL_VERSION_", "VERSION_"]
        .iter()
        .any(|it| name.starts_with(it))
}
