//! Programs that follow the grammar and nothing else. Names come from small pools, so many are in scope.

use super::Dice;

/// `$X` in a production stands for the symbol `X`. The first list is for the leaves of the tree.
type Symbol = (char, &'static [&'static str], &'static [&'static str]);

#[rustfmt::skip]
const SYMBOLS: &[Symbol] = &[
    // Names: of type variables, term variables, types, constructors, definitions and labels.
    ('a', &["a", "b", "a", "b", "f", "n", "k"], &[]),
    ('x', &["x", "y", "z", "c"], &[]),
    ('N', &["A", "B", "C", "D"], &[]),
    ('M', &["K", "L", "M"], &[]),
    ('d', &["p", "q", "r"], &[]),
    ('l', &["u", "v", "item"], &[]),
    ('?', &["?", "?", "?", "?", "?h", "?i"], &[]),
    // A binder, a parameter, and a list of parameters.
    ('b', &["$a", "$a", "$a", "?"], &["$a", "$a", "($a : $K)", "($a : $K)", "(k : Kind)", "($a : S($T))"]),
    ('p', &["$b"], &["$b", "$b", "$b", "$b", "#($b, $b)", "#()"]),
    ('h', &["", "a", "a b", "f a"], &["", "a", "a b", "f a", "$p", "$p $p", "(a : k)", "a : $K"]),
    ('K', &["Ty", "Ty", "Ty", "?", "Nat", "Int", "Bool", "Constraint", "k", "$N"], &[
        "(Ty -> Ty)", "($K -> $K)", "($K -> $K)", "(List $K)", "($K, $K)", "(forall k. $K)", "(forall k. k -> Ty)",
        "(#($K, $K) -> $K)", "S($T)", "S($T : $K)", "(| $K |)", "Ty", "?",
    ]),
    ('T', &[
        "Int", "Int", "Bool", "Text", "a", "a", "b", "$a", "$N", "$N", "$?", "$?", "()", "List", "Z", "Some", "Nat",
    ], &[
        "(List $T)", "[$T]", "($T -> $T)", "($T -> $T)", "($T, $T)", "($T + $T)", "(Map $T $T)", "(Maybe $T)",
        "($T $T)", "($N $T)", "($N $T $T)", "(f $T)", "($? $T)", "($T @$K)", "($T #($T, $T))", "(First #($T, $T))",
        "(#($T, $T) -> $T)", "($T -> #($T, $T))", "{u : $T, v : $T}", "{$l : $T}", "<u : $T, $l : $T>",
        "(forall $p. $T)", "(forall a. $T)", "(exists $p. $T)", "(fun $p -> $T)", "((fun $p -> $T) $T)",
        "($Q => $T)", "($T ~ $T)", "($T : $K)", "($T : ?)", "(| $T |)", "(Id $T)", "(Apply $T $T)", "(Loose $T)",
        "(Vec $T $I)", "(Expr $T)", "(Same $T $T)", "(Proxy $T)", "(Proxy @$K $T)", "(Fix $T)", "(Box $T $T)",
        "(Slot $J $T)", "(fun (k : Kind) -> $T)", "(forall (k : Kind) (a : k). $T)",
        "(Elem $T)", "(Choose $B $T $T)", "(%Nat $I)", "(%Int $J)", "(%Bool $B)", "'$M", "'[$T, $T]", "'($T, $T)",
        "($T :: $T)", "$I", "$J", "$Q", "??", "_",
    ]),
    // Types of kind Nat, Int, Bool and Constraint.
    ('I', &["Z", "n", "n", "$?"], &["(S $I)", "(S $I)", "(Plus $I $I)", "n", "$T"]),
    ('J', &["0", "1", "i", "i", "$?"], &["($J %+ $J)", "($J %- $J)", "(Size $I)", "($N $J)", "i", "$T"]),
    ('B', &["True", "False", "$?"], &["($J < $J)", "($J <= $J)", "($J == $J)", "(Equal $T $T)", "True", "$T"]),
    ('Q', &["(Eq a)", "(Ord b)", "(a ~ Int)", "(a ~ b)", "(Functor f)", "$?"], &[
        "(Eq $T)", "(Ord $T)", "(Named $T)", "($N $T)", "($T ~ $T)", "(a ~ $T)", "(n ~ $I)", "($Q, $Q)", "$B", "$T",
        "(Elem a ~ $T)", "(Slot $J a ~ $T)", "(Plus n $I ~ $I)", "(Eq (Elem $T))", "($B ~ False)",
    ]),
    ('E', &[
        "x", "x", "y", "y", "z", "$x", "$d", "$d", "$M", "1", "0", "True", "\"s\"", "1.5", "'s", "()", "[]", "$?", "$?",
        "Nil", "Proxy", "Same", "id", "%Z", "%1", "eq", "Nothing",
    ], &[
        "(fun $P -> $E)", "(fun $x -> $E)", "(fun ($x : $T) -> $E)", "(fun @$p -> $E)", "($E $E)", "($E $E)",
        "($x $E)", "($d $E)", "($M $E)", "($E @$T)", "($E @$K)", "($E @_)", "($E @#($T, $T))", "($E #($E, $E))",
        "(let $P = $E in $E)", "(let $x = $E in $E)", "(let $x : $T = $E in $E)", "(type $a = $T in $E)",
        "(type $a $h = $T in $E)", "(if $E then $E else $E)", "(case $E of | $P -> $E | $P -> $E end)",
        "(case $x of | $P -> $E end)", "(case ($E : $T) of | $P -> $E | _ -> $E end)", "(case $E of end)",
        "($E + $E)", "($E < $E)", "($E && $E)", "($E ++ $E)", "($E :: $E)", "[$E, $E]", "#set[$E]", "#map[$E := $E]",
        "($E, $E)", "#($E, $E)", "{u = $E, $l = $E}", "$E.$l", "(`$l $E)", "(Inl $E)", "(Just $E)", "(pack @$T $E)",
        "($E : $T)", "($E : $T)", "($E :> $T)", "($E |> $G)", "(co $G)", "(| $E |)", "(eq $E $E)", "(fmap $E $E)",
        "(name $E)", "(Cons $E $E)", "(join $E $E)", "(replicate $E $E)", "(natural $E)", "(Lit $E)", "(Pure $E)",
        "(Some $E $E)", "(Box {item = $E, count = $E})", "(%S $E)", "($E %+ $E)", "($E %< $E)", "(#value $E)",
        "(fun @(k : Kind) @(a : k) -> $E)", "(fun $x -> $x.$l)", "(let rec $x : $T = $E in $E)",
        "(fun #{$x} -> $E)", "(fun #{$x : $Q} -> $E)", "($E #{$E})", "(#super 0 $E)", "(#dict (Eq $T) {eq = $E})",
    ]),
    ('P', &["$x", "$x", "$x", "_", "$?", "0", "True", "[]", "Nil", "Same", "$M", "%Z", "%0", "()"], &[
        "($P, $P)", "#($P, $P)", "($P :: $P)", "[$P]", "(Just $P)", "(Inl $P)", "(Cons $P $P)", "(Lit $P)",
        "(Both $P $P)", "(Some $P $P)", "(Some @$b #{$x} $P $P)", "(Same #{c})", "($M $P)", "($M $P $P)", "(%S $P)",
        "{$l = $P}", "(`$l $P)", "(pack @$p $P)", "($P : $T)", "($P :> $T)", "($P |> $G)", "(| $P |)", "(Box $P)",
        "(#other %0 #{c} $P)",
    ]),
    ('G', &["c", "c", "$x", "$?", "(refl Int)", "(refl a)", "ElemList"], &[
        "(refl $T)", "(sym $G)", "($G ; $G)", "($G $G)", "((refl List) $G)", "(ElemList $G)", "(forall $p. $G)",
        "(exists $p. $G)", "(fun $p -> $G)", "($G @$T)", "($G @$K)", "(nth 0 $G)", "(nth 1 $G)", "($N $G)",
        "(Equal#1 $G $G)", "(Slot#1 $G $G)", "(A#1 $G)", "(Plus#0 $G)", "($G :> $T ~ $T)", "(#arith [$G] ($J ~ $J))", "#{$E}", "(| $G |)",
    ]),
    // What stands before a signature's body, so that its variables are in scope.
    ('V', &[
        "forall a b.", "forall a b (f : Ty -> Ty) (n : Nat) (i : Int).", "forall a b f n.", "forall a b. $Q =>",
    ], &[]),
    ('D', &[
        "type $N $h = $T", "type $N $h = $T", "type $N : $K = $T", "data $N $h", "data $N $h = K $T | L $T $T",
        "data $N $h = $M $T", "data $N : $K where | $M : $T",
        "data $N : Ty -> Ty where | K : $V $T -> $N $T | L : $N $T", "data A : Ty -> Ty where | $M : $V $T -> A $T",
        "struct $N $h { u : $T, $l : $T }", "class $N $h { $d : $T }", "class $Q => $N a { $d : $T }",
        "instance $N $T { $d = $E }", "instance $V Eq $T { eq = $E }", "instance $T { $d = $E }",
        "instance Ord $T {}", "family $N $h", "family A $h where | A $T = $T",
        "family A (a : $K) (b : $K) : $K where | A $T $T = $T | A a $T = $T", "axiom $N : $V $T ~ $T", "axiom $N : $T",
        "family A (i : Int) : Int where | A 0 = $J | A i = $J", "family A (a : Ty) : Ty where | A $T = $T | A a = $T",
        "class ($T ~ $T) => $N a b {}", "instance $V $N a b => $N $T $T {}",
        "def $d : forall (f : forall k. k -> Ty) (b : forall k. k -> Ty). f ~ b -> f $T -> $T = fun c x -> x |> $G",
        "val $d : $T", "val $d : $V $T", "def $d = $E", "def $d = fun x y z -> $E", "def $d x y = $E",
        "def $d : forall a. Ord a => a -> $T = fun x -> eq x $E",
        "def $d : $T = $E", "def $d (x : $T) (y : $T) : $T = $E", "def $d @a @b (x : $T) (y : $T) z = $E",
        "def $d : $V $T -> $T -> $T = fun x y -> $E", "def $d : $V $T -> $T -> $T = fun x y -> $E",
        "def $d : $V $T ~ $T -> $T -> $T = fun c x -> x |> $G", "def $d @a @b (c : $T ~ $T) = co $G",
        "def $d : $V Vec $T $I -> $T -> $T = fun x y -> case x of | Nil -> $E | Cons z $P -> $E end",
        "def $d : $V Expr $T -> $T -> $T = fun x y -> case x of | Lit z -> $E | Both x $P -> $E | $P -> $E end",
        "def $d : $V Same $T $T -> $T -> $T = fun x y -> case x of | Same -> $E end",
        "def $d : forall (i : Int). $B => %Int $J -> $T = fun x -> case x of | %0 -> $E | y -> $E end",
    ], &[]),
];

pub fn program(dice: &mut Dice) -> String {
    let mut text = String::from("import Library\n");
    if dice.one_in(4) {
        text += "option poly_kinds\n";
    }
    for _ in 0..=dice.below(4) {
        let depth = 1 + dice.below(4);
        text += &phrase(dice, 'D', depth);
        text.push('\n');
    }
    text
}

/// A kind `K`, type `T`, term `E`, pattern `P`, coercion `G` or declaration `D`.
pub fn phrase(dice: &mut Dice, symbol: char, depth: usize) -> String {
    let (_, leaves, branches) =
        SYMBOLS.iter().find(|entry| entry.0 == symbol).expect("a symbol of the grammar");
    let is_leaf = branches.is_empty() || depth == 0 || dice.one_in(4);
    let mut pieces = dice.pick(if is_leaf { leaves } else { branches }).split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        text += &phrase(dice, char::from(piece.as_bytes()[0]), depth.saturating_sub(1));
        text += &piece[1..];
    }
    text
}
