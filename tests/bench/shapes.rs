//! Generated programs. The spellings of one shape ask the same work of lacuna, GHC and OCaml.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// One spelling of a shape. In its parts `$n` is the size, `$i` runs from 1 to that, and `$p` is one less.
pub struct Shape {
    pub name: &'static str,
    pub extension: &'static str,
    first: &'static str,
    /// Each is repeated for every `$i` before the next begins, and is followed by its closing text.
    repeated: &'static [(&'static str, &'static str)],
}

pub const SHAPES: &[Shape] = &[
    Shape {
        name: "decls",
        extension: "lac",
        first: "data Maybe a = Nothing | Just a\ndata T0 f a = Z (f a)\n",
        repeated: &[(
            "data T$i f a = L$i a | N$i (f (T$i f a)) (T$p f Int)\n\
             data W$i t f a = W$i (t f a) (f a) (Maybe (a, Int))\n\
             type A$i a = W$i T$i Maybe (a -> Bool)\n\
             class C$i m { op$i : forall a. m a -> A$i a -> m (T$i m a) }\n\
             data R$i = R$i (A$i Int) (List (T$i List Bool))\n\
             class C$i m => D$i t m { run$i : forall a. t m a -> m (R$i, a) }\n",
            "",
        )],
    },
    Shape {
        name: "decls",
        extension: "hs",
        first: "{-# LANGUAGE Haskell2010, MultiParamTypeClasses #-}\nmodule W where\ndata T0 f a = Z (f a) a\n",
        repeated: &[(
            "data T$i f a = L$i a | N$i (f (T$i f a)) (T$p f Int)\n\
             data W$i t f a = W$i (t f a) (f a) (Maybe (a, Int))\n\
             type A$i a = W$i T$i Maybe (a -> Bool)\n\
             class C$i m where { op$i :: m a -> A$i a -> m (T$i m a) }\n\
             data R$i = R$i (A$i Int) [T$i [] Bool]\n\
             class C$i m => D$i t m where { run$i :: t m a -> m (R$i, a) }\n",
            "",
        )],
    },
    Shape {
        name: "terms",
        extension: "lac",
        first: "def h0 : Int -> Int = fun x -> x\n",
        repeated: &[(
            "def c$i : forall a b c. (b -> c) -> (a -> b) -> a -> c = fun f g x -> f (g x)\n\
             def m$i : forall a b. (a -> b) -> List a -> List b = \
             fun f l -> case l of | [] -> [] | x :: r -> f x :: m$i f r end\n\
             def h$i : Int -> Int = fun x -> let y = c$i h$p h$p x in if y < $i then y + 1 else y * 2\n\
             def u$i : List Int -> (List Int, Bool) = fun l -> (m$i h$i l, h$i 3 < 4)\n",
            "",
        )],
    },
    Shape {
        name: "terms",
        extension: "hs",
        first: "main :: IO ()\nmain = return ()\nh0 :: Int -> Int\nh0 x = x\n",
        repeated: &[(
            "c$i :: (b -> c) -> (a -> b) -> a -> c\nc$i f g x = f (g x)\n\
             m$i :: (a -> b) -> [a] -> [b]\nm$i f l = case l of { [] -> []; x : r -> f x : m$i f r }\n\
             h$i :: Int -> Int\nh$i x = let y = c$i h$p h$p x in if y < $i then y + 1 else y * 2\n\
             u$i :: [Int] -> ([Int], Bool)\nu$i l = (m$i h$i l, h$i 3 < 4)\n",
            "",
        )],
    },
    Shape {
        name: "terms",
        extension: "ml",
        first: "let h0 : int -> int = fun x -> x\n",
        repeated: &[(
            "let c$i : 'a 'b 'c. ('b -> 'c) -> ('a -> 'b) -> 'a -> 'c = fun f g x -> f (g x)\n\
             let rec m$i : 'a 'b. ('a -> 'b) -> 'a list -> 'b list = \
             fun f l -> match l with [] -> [] | x :: r -> f x :: m$i f r\n\
             let h$i : int -> int = fun x -> let y = c$i h$p h$p x in if y < $i then y + 1 else y * 2\n\
             let u$i : int list -> int list * bool = fun l -> (m$i h$i l, h$i 3 < 4)\n",
            "",
        )],
    },
    Shape {
        name: "tower",
        extension: "lac",
        first: "type A0 = Int\ntype B0 = Int\n",
        repeated: &[(
            "type A$i = (A$p, A$p)\ntype B$i = (B$p, B$p)\n",
            "def same : A$n -> B$n = fun x -> x\n",
        )],
    },
    Shape {
        name: "tower",
        extension: "hs",
        first: "module W where\ntype A0 = Int\ntype B0 = Int\n",
        repeated: &[("type A$i = (A$p, A$p)\ntype B$i = (B$p, B$p)\n", "same :: A$n -> B$n\nsame x = x\n")],
    },
    Shape {
        name: "tower",
        extension: "ml",
        first: "type a0 = int\ntype b0 = int\n",
        repeated: &[("type a$i = a$p * a$p\ntype b$i = b$p * b$p\n", "let same : a$n -> b$n = fun x -> x\n")],
    },
    Shape {
        name: "lets",
        extension: "lac",
        first: "def main : Int =\n  type t0 = Int in let x0 : t0 = 0 in\n",
        repeated: &[("  type t$i = t$p in let x$i : t$i = x$p + x0 in\n", "  x$n\n")],
    },
    Shape {
        name: "lets",
        extension: "ml",
        first: "let main : int =\n  let x0 : int = 0 in\n",
        repeated: &[("  let x$i : int = x$p + x0 in\n", "  x$n\n")],
    },
    Shape {
        name: "wide",
        extension: "lac",
        first: "type R = {f0 : Int",
        repeated: &[(", f$i : Int", "}\n"), ("def get$i : R -> Int = fun r -> r.f$i\n", "")],
    },
    Shape {
        name: "instances",
        extension: "lac",
        first: "class C a { size : a -> Int }\n",
        repeated: &[(
            "data T$i = K$i\ninstance C T$i { size = fun _ -> $i }\ndef s$i : Int = size K$i\n",
            "",
        )],
    },
    Shape {
        name: "cycle",
        extension: "lac",
        first: "",
        repeated: &[("data T$i f a = C$i (f a) (T$p f a)\n", "data T0 f a = C0 (T$n f a)\n")],
    },
    Shape {
        name: "cycle",
        extension: "hs",
        first: "module W where\n",
        repeated: &[("data T$i f a = C$i (f a) (T$p f a)\n", "data T0 f a = C0 (T$n f a)\n")],
    },
    Shape {
        name: "holes",
        extension: "lac",
        first: "def f0 : Int -> Int = fun x -> x\n",
        repeated: &[("def f$i : ? -> Int = fun x -> f$p x + ?\n", "")],
    },
    // Two misspelled names that each have a near one to suggest, a kind error and a type error.
    Shape {
        name: "errors",
        extension: "lac",
        first: "",
        repeated: &[("type Row$i = List Map\ndef value$i (row : Rwo$i) : Int = vaule$i row + True\n", "")],
    },
    // The errors and holes all lie on one line, in one growing scope.
    Shape {
        name: "errors-in-line",
        extension: "lac",
        first: "def main : Int =",
        repeated: &[(" let value$i : Int = vaule$p + ? in", " 0\n")],
    },
    Shape { name: "empty", extension: "lac", first: "", repeated: &[] },
    Shape { name: "empty", extension: "hs", first: "module W where\n", repeated: &[] },
    Shape { name: "empty", extension: "ml", first: "", repeated: &[] },
];

impl Shape {
    pub fn find(name: &str, extension: &str) -> &'static Shape {
        SHAPES.iter().find(|shape| (shape.name, shape.extension) == (name, extension)).expect("a known shape")
    }

    /// The exit status that checking it must give.
    pub fn status(&self) -> i32 {
        self.name.starts_with("errors").into()
    }

    pub fn generate(&self, size: usize, folder: &Path) -> io::Result<PathBuf> {
        let path = folder.join(format!("{}{size}.{}", self.name.replace('-', "_"), self.extension));
        let mut out = BufWriter::new(File::create(&path)?);
        self.write(size, &mut out)?;
        out.flush().map(|()| path)
    }

    fn write(&self, size: usize, out: &mut impl Write) -> io::Result<()> {
        out.write_all(self.first.as_bytes())?;
        for (each, closing) in self.repeated {
            for index in 1..=size {
                out.write_all(
                    each.replace("$i", &index.to_string()).replace("$p", &(index - 1).to_string()).as_bytes(),
                )?;
            }
            out.write_all(closing.replace("$n", &size.to_string()).as_bytes())?;
        }
        Ok(())
    }
}

/// Modules of `terms` at `size`, whose imports make a binary tree with each module above its two importers.
pub fn generate_package(modules: usize, size: usize, folder: &Path) -> io::Result<PathBuf> {
    let package = folder.join("package");
    fs::create_dir_all(&package)?;
    for module in 1..=modules {
        let mut out = BufWriter::new(File::create(package.join(format!("M{module}.lac")))?);
        match module / 2 {
            0 => writeln!(out, "def from1 : Int = ?")?,
            parent => writeln!(out, "import M{parent}\ndef from{module} : Int = h1 from{parent} + ?")?,
        }
        Shape::find("terms", "lac").write(size, &mut out)?;
        out.flush()?;
    }
    Ok(package)
}
