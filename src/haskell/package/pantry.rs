//! Stack's store of downloads: an SQLite database, in which a package is a *tree* of files.
//!
//! It is only ever read. A tree is given the path of an archive inside the database, `pantry.sqlite3/7.stack-tree`.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};
use rustc_hash::FxHashMap;

use super::lock;
use super::version::Version;
use crate::source::{ARCHIVE_LIMIT, TREE, is_kept};

/// How long to wait while stack writes to it.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Pantry {
    path: PathBuf,
    connection: Mutex<Connection>,
    /// By package, the latest first.
    trees: FxHashMap<String, Vec<Tree>>,
    /// The first and last entry of each tree. The entries have no index, so one pass finds them for all.
    extents: OnceLock<FxHashMap<i64, (i64, i64)>>,
}

struct Tree {
    id: i64,
    version: String,
    hash: String,
}

impl Pantry {
    /// Where the user's is, if they have one.
    pub fn path() -> Option<PathBuf> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let home = |folder| env::home_dir().map(|home| home.join(folder));
        let root = variable("STACK_ROOT").or_else(|| match variable("STACK_XDG") {
            Some(_) => Some(variable("XDG_DATA_HOME").or_else(|| home(".local/share"))?.join("stack")),
            None => variable("APPDATA").map(|data| data.join("stack")).or_else(|| home(".stack")),
        })?;
        root.join("pantry/pantry.sqlite3").canonicalize().ok().filter(|path| path.is_file())
    }

    pub fn open(path: &Path) -> rusqlite::Result<Pantry> {
        let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        connection.busy_timeout(PATIENCE)?;
        let mut trees = FxHashMap::<String, Vec<Tree>>::default();
        let query = "SELECT package_name.name, tree.id, version.version, lower(hex(blob.sha)) FROM tree \
            JOIN package_name ON package_name.id = tree.name JOIN version ON version.id = tree.version \
            JOIN blob ON blob.id = tree.key ORDER BY tree.id DESC";
        for row in connection.prepare(query)?.query_map([], |row| row.try_into())? {
            let (name, id, version, hash) = row?;
            trees.entry(name).or_default().push(Tree { id, version, hash });
        }
        Ok(Pantry {
            path: path.to_owned(),
            connection: Mutex::new(connection),
            trees,
            extents: OnceLock::new(),
        })
    }

    /// Of several trees of one version, such as forks, the one with this hash is meant.
    pub fn prefer(&mut self, package: &str, hash: Option<&str>) {
        if let Some(trees) = self.trees.get_mut(package) {
            trees.sort_by_key(|tree| Some(&*tree.hash) != hash);
        }
    }

    pub fn archives(&self, package: &str) -> impl Iterator<Item = (Version, PathBuf)> {
        let archive = |tree: &Tree| {
            Some((Version::parse(&tree.version)?, self.path.join(format!("{}.{TREE}", tree.id))))
        };
        self.trees.get(package).into_iter().flatten().filter_map(archive)
    }

    /// The text that was last downloaded from an address with this ending.
    pub fn fetched(&self, ending: &str) -> Option<String> {
        let query = "SELECT contents FROM url_blob JOIN blob ON blob.id = url_blob.blob \
            WHERE substr(url, -length(?1)) = ?1 ORDER BY time DESC";
        String::from_utf8(lock(&self.connection).query_row(query, [ending], |row| row.get(0)).ok()?).ok()
    }

    /// The number of the tree that `archive` stands for.
    pub fn tree(&self, archive: &Path) -> Option<i64> {
        archive.strip_prefix(&self.path).ok()?.file_stem()?.to_str()?.parse().ok()
    }

    /// The sources of a tree, under one folder as in an archive. An error is in plain words.
    pub fn members(&self, tree: i64) -> Result<Vec<(PathBuf, Vec<u8>)>, String> {
        let connection = lock(&self.connection);
        let read = || -> rusqlite::Result<_> {
            if self.extents.get().is_none() {
                let mut query =
                    connection.prepare("SELECT tree, min(id), max(id) FROM tree_entry GROUP BY tree")?;
                let rows = query.query_map([], |row| Ok((row.get(0)?, (row.get(1)?, row.get(2)?))))?;
                _ = self.extents.set(rows.collect::<Result<_, _>>()?);
            }
            let (first, last) = self.extents.get().and_then(|it| it.get(&tree)).copied().unwrap_or_default();
            let query = "SELECT file_path.path, blob.id, length(blob.contents) FROM tree_entry \
                JOIN file_path ON file_path.id = tree_entry.path JOIN blob ON blob.id = tree_entry.blob \
                WHERE tree_entry.id BETWEEN ?2 AND ?3 AND tree = ?1";
            let mut contents = connection.prepare("SELECT contents FROM blob WHERE id = ?1")?;
            let (mut members, mut size) = (Vec::new(), 0);
            for row in connection.prepare(query)?.query_map([tree, first, last], |row| row.try_into())? {
                let (path, blob, length): (String, i64, u32) = row?;
                let path = Path::new("package").join(path);
                size += u64::from(length);
                if size > ARCHIVE_LIMIT {
                    return Ok(None);
                } else if is_kept(&path) {
                    members.push((path, contents.query_row([blob], |row| row.get(0))?));
                }
            }
            Ok(Some(members))
        };
        let members = read().map_err(|error| error.to_string())?;
        members.ok_or_else(|| format!("it has more than {} MiB", ARCHIVE_LIMIT >> 20))
    }
}
