//! What terms run to.

use lacuna::{Checker, Limits, Run};

fn run_within(program: &str, term: &str, limits: Limits) -> Run {
    let mut checker = Checker::new();
    let module = checker.check_text("program.lac", program);
    checker.run(&module, term, limits).unwrap()
}

/// Each line of `cases` is `term ==> result`, and after `!` the code of each failure in the result.
#[track_caller]
fn gives(program: &str, cases: &str) {
    let mut checker = Checker::new();
    let module = checker.check_text("program.lac", program);
    let cases: Vec<&str> = cases.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let outcome = |case: &&str| {
        let term = case.split(" ==> ").next().unwrap();
        let run = checker.run(&module, term, Limits::default()).unwrap();
        let failures = run.failures.iter().filter(|failure| failure.in_result);
        let codes: String = failures.map(|failure| format!(" ! {}", failure.code)).collect();
        format!("{term} ==> {}{codes}", run.result.as_deref().unwrap_or("nothing"))
    };
    let wrong: Vec<String> = cases
        .iter()
        .map(|case| (case, outcome(case)))
        .filter(|(case, it)| *case != it)
        .map(|it| it.1)
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn numbers_have_any_size() {
    gives(
        "",
        r#"(4611686018427387903 + 1, -4611686018427387904 - 1) ==> (4611686018427387904, -4611686018427387905)
        4611686018427387904 - 1 == 4611686018427387903 ==> True
        3037000500 * 3037000500 * 3037000500 ==> 28011385488055777750125000000
        (7 / 2, -7 / 2, 7 / (-2), -7 / (-2), mod 7 2, mod (-7) 2, mod 7 (-2)) ==> (3, -4, -4, 3, 1, 1, -1)
        (-4611686018427387904 / (-1), mod (-100000000000000000000) 7) ==> (4611686018427387904, 5)
        case 100000000000000000000 of | 1 -> 'a | 100000000000000000000 -> 'b | _ -> 'c end ==> 'b
        (Just (negate 3), abs (-3), min 1 2, max 1 2, showInt (-12)) ==> (Just (-3), 3, 1, 2, "-12")
        (round 2.5, round 3.5, round 1e20, toFloat 3, floatDivide 1.0 8.0) ==> (2, 4, 100000000000000000000, 3.0, 0.125)
        (1 / 0, 2) ==> (1 / 0, 2) ! arithmetic
        round (floatDivide 1.0 0.0) ==> round (floatDivide 1.0 0.0) ! arithmetic
        (%2 %+ %3, %2 %< %3, #value (%2 %- %3), %2 %- %3) ==> (%5, %True, -1, %(-1))"#,
    );
}

#[test]
fn the_prelude_runs() {
    gives(
        "",
        r#"(filter (fun n -> n > 1) [1, 2, 3], concat [[1], [], [2]], reverse [1, 2]) ==> ([2, 3], [1, 2], [2, 1])
        (foldl (-) 0 [1, 2], foldr (-) 0 [1, 2], zip [1, 2] ["a"]) ==> (-3, -1, [(1, "a")])
        (fromMaybe 0 Nothing, maybe 0 negate (Just 1), either not id (Inl True)) ==> (0, -1, False)
        (textLength "é\n\u{1F600}", "a\"\\" ++ "\t\u{1b}", showSymbol 'a) ==> (3, "a\"\\\t\u{1b}", "a")
        (textEqual "a" "a", symbolEqual 'a 'b, False && error "no", True || error "no") ==> (True, False, False, True)
        map (mod 7) [2, 0] ==> [1, mod 7 0] ! arithmetic
        map negate (1 :: ?more) ==> (-1) :: map negate ?more"#,
    );
}

#[test]
fn keys_are_ordered_by_structure() {
    gives(
        "data Size = Small | Large Int
         def range (from : Int) (to : Int) : List Int = if from > to then [] else from :: range (from + 1) to
         def many = foldl (fun set n -> setInsert (mod (n * 7919) 1009) set) #set[] (range 1 2000)",
        r#"#set[Large 2, Small, Large (-1), Small] ==> #set[Small, Large (-1), Large 2]
        (#set[[1, 2], [], [1]], #set["b", "ab"], #set['z, 'a]) ==> (#set[[], [1], [1, 2]], #set["ab", "b"], #set['a, 'z])
        #set[{y = 1, x = 2}, {x = 1, y = 2}] ==> #set[{x = 1, y = 2}, {x = 2, y = 1}]
        #set[#set[2, 1], #set[1, 2], #set[1]] ==> #set[#set[1], #set[1, 2]]
        mapToList (mapDelete 2 (mapInsert 1 'new #map[1 := 'a, 2 := 'b, 3 := 'c, 3 := 'd])) ==> [(1, 'new), (3, 'd)]
        (setUnion #set[1, 3] #set[2, 3], setMember 2 #set[1], mapLookup 1 #map[1 := ?v]) ==> (#set[1, 2, 3], False, Just ?v)
        setToList (foldr setDelete many (range 2 1006)) ==> [0, 1, 1007, 1008]
        (setInsert (1, ?k) #set[], #set[2, ?j]) ==> (setInsert (1, ?k) #set[], #set[2, ?j])
        setMember not #set[] ==> setMember not #set[] ! function-key"#,
    );
}

#[test]
fn functions_take_any_number_of_arguments_at_once() {
    gives(
        "def six (a : Int) (b : Int) (c : Int) (d : Int) (e : Int) (f : Int) : List Int =
           if a == 0 then [b, c, d, e, f] else six (a - 1) f b c d e
         def adder (m : Int) : Int -> Int -> Int = let k = m * 100 in fun n -> let j = n * 10 in fun o -> k + j + o
         def swap #(x : Int, y : Text) = #(y, x)",
        r#"(six 2 1 2 3 4 5, map (six 1 1 2 3 4) [5]) ==> ([4, 5, 1, 2, 3], [[5, 1, 2, 3, 4]])
        (adder 1 2 3, id adder 4 5 6, flip const 1 (adder 7) 8 9) ==> (123, 456, 789)
        let #(text, n) = swap #(1, "a") in (text, n) ==> ("a", 1)
        (adder 1, six 1 2, map Just) ==> (fun n -> let j = n * 10 in fun o -> 100 + j + o, six 1 2, map Just)
        let f = not in fun not -> f not ==> fun not' -> not not'"#,
    );
}

#[test]
fn what_is_stuck_stays_and_the_rest_goes_on() {
    gives(
        "val size : Text -> Int
         struct Box { item : Int }
         data Day = Mon | Tue | Wed | Thu | Fri
         def late (day : Day) (n : Int) : Int = case day of | Mon -> 0 | Tue -> 1 | Wed -> n | Fri -> n + 1 end",
        r#"(size ("a" ++ "b") + 2 * 3, ?f (1 + 1), (Box ?r).item) ==> (size "ab" + 6, ?f 2, (Box ?r).item)
        let n = 1 + 1 in if ?c < n then n else 0 ==> if ?c < 2 then 2 else 0
        1 + (if ?c && True then 1 else 2) ==> 1 + (if ?c && True then 1 else 2)
        case (?x, 2) of | (0, 1) -> 'a | (_, 2) -> 'b | _ -> 'c end ==> 'b
        case (?x, 1) of | (0, 1) -> 'a | _ -> 'c end ==> case (?x, 1) of | (0, 1) -> 'a | _ -> 'c end
        case 1 of | 0 -> 'a | ?p -> 'b end ==> case 1 of | 0 -> 'a | ?p -> 'b end
        (late Fri 1, late ?d 7) ==> (2, case ?d of | Mon -> 0 | Tue -> 1 | Wed -> 7 | Fri -> 7 + 1 end)
        late Thu 7 ==> case Thu of | Mon -> 0 | Tue -> 1 | Wed -> 7 | Fri -> 7 + 1 end ! failed-match
        (fun (a, b) c -> a + b + c) ?p 3 ==> (let (a, b) = ?p in fun c -> a + b + c) 3
        (| 1 + 1 |) + missing ==> (| 2 |) + (| missing |)
        (fst (1, error "no"), error ("a" ++ "b") + 1) ==> (1, error "ab" + 1) ! error-call"#,
    );
}

#[test]
fn casts_are_checked_through_functions_and_data() {
    gives(
        "def pass (x : ?) : ? = x
         def unchecked : forall a. ? -> a = fun x -> x
         data Nat = Z | S Nat
         data Vec : Nat -> Ty where | Nil : Vec Z | Cons : forall n. Int -> Vec n -> Vec (S n)
         def range (n : Int) : List Int = if n == 0 then [] else n :: range (n - 1)",
        r#"(pass True : Int) + 1 ==> (True :> ? :> Int) + 1 ! failed-cast
        (pass [pass 1, pass "a"] : List Bool) ==> [(1 :> ? :> Bool), ("a" :> ? :> Bool)] ! failed-cast
        (pass (1, Just "a") : (Int, Maybe Int)) ==> (1, Just ("a" :> ? :> Int)) ! failed-cast
        (pass {x = 1} : {y : Int}) ==> ({x = 1} :> ? :> {y : Int}) ! failed-cast
        (pass #map[1 := 2] : Map Int Text) ==> #map[1 := (2 :> ? :> Text)] ! failed-cast
        (pass negate : Bool -> Int) True ==> 0 - (True :> ? :> Int) ! failed-cast
        (pass negate : Int -> Text) 1 ==> (-1 :> ? :> Text) ! failed-cast
        (pass max : Int -> Int -> Int) 1 2 ==> 2
        pass 1 2 ==> (1 :> ? :> ? -> ?) 2 ! failed-cast
        (pass Nil : Vec (S Z)) ==> (Nil :> ? :> Vec (S Z)) ! failed-cast
        case pass 1 of | True -> 1 | _ -> 0 end ==> case 1 of | True -> 1 | _ -> 0 end ! failed-cast
        (pass {x = 1, y = 2}).x + (let {y = y} = pass {x = 1, y = 2} in y) ==> 3
        (pass {x = True, y = 2}).x + 1 ==> (True :> ? :> Int) + 1 ! failed-cast
        case pass (`b 2) of | `a n -> n | `b n -> n + 1 end ==> 3
        length (pass (range 20000) : List Int) ==> 20000
        unchecked True + 1 ==> True + 1 ! wrong-shape"#,
    );
}

#[test]
fn evidence_is_run_before_it_is_trusted() {
    gives(
        "class Eq a { eq : a -> a -> Bool, differ : a -> a -> Bool }
         class Eq a => Ord a { least : a }
         instance Eq Int { eq = (==), differ = compose (compose not) eq }
         instance forall a. Eq a => Eq (List a) { eq xs ys = foldr (fun (x, y) rest -> eq x y && rest) True (zip xs ys) }
         instance Ord Int { least = 0 }
         def isLeast : forall a. Ord a => a -> Bool = eq least
         def lie : Int ~ Bool = error \"no proof\"
         axiom Lie : Int ~ Bool
         def circle : Int = circle + 1",
        r#"(differ 1 2, isLeast 0, eq [[1]] [[2]]) ==> (True, True, False)
        not (1 |> #{lie}) ==> not (1 |> #{error "no proof"}) ! error-call
        if 1 |> Lie then 2 else 3 ==> if 1 then 2 else 3 ! wrong-shape
        circle ==> nothing ! limit"#,
    );
}

#[test]
fn local_recursion_ties_its_knots() {
    gives(
        "",
        "let rec even n = n == 0 || odd (n - 1) and odd n = n > 0 && even (n - 1) in (even 10, odd 10) ==> (True, False)
        let k = 2 in let rec table = [1, k] and at n = n + length table in at 1 ==> 3
        let k = 2 in let rec down n = if n < k then n else down (n - 1) in down ==> let rec down = fun n -> if n < 2 then n else down (n - 1) in down",
    );
}

const LOOPS: &str = "
    def spin (n : Int) : Int = if n == 0 then 0 else twirl (n - 1) [n]
    def twirl (n : Int) (_ : List Int) : Int = id spin n
    def count (n : Int) : Int = if n == 0 then 0 else 1 + count (n - 1)
    def hoard (xs : List Int) : Int = hoard (1 :: xs)
    def double (text : Text) : Int = double (text ++ text)
    def square (n : Int) : Int = square (n * n)
    def twin (n : Int) : ? = if n == 0 then 1 else let half = twin (n - 1) in (half, half)";

#[test]
fn tail_calls_take_no_room_and_other_calls_go_deep() {
    let mut limits = Limits::default();
    assert_eq!(run_within(LOOPS, "count 1000000", limits).result.unwrap(), "1000000");
    limits.memory = 1 << 20;
    assert_eq!(run_within(LOOPS, "spin 200000", limits).result.unwrap(), "0");
}

#[test]
fn a_limit_names_the_definition() {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (300_000, 1 << 20);
    for (term, message) in [
        ("map count [-1]", "`count` needs more than 1 MB of memory"),
        ("hoard []", "`hoard` needs more than 1 MB of memory"),
        ("double \"a\"", "`double` needs more than 1 MB of memory"),
        ("square 2", "`square` is still running after 300000 steps"),
        ("setMember (twin 60) #set[]", "the term is still running after 300000 steps"),
    ] {
        let run = run_within(LOOPS, term, limits);
        assert_eq!((run.result, run.failures[0].code, &*run.failures[0].message), (None, "limit", message));
    }
}

#[test]
fn a_huge_result_is_cut() {
    let mut limits = Limits::default();
    limits.output = 200;
    let chain = |step: &str| format!("let rec f n = if n == 0 then ?h else {step} in f 100000");
    let power = "let rec power n = if n == 0 then 10 else (fun m -> m * m) (power (n - 1)) in power 12";
    for (term, part) in [
        ("twin 60".to_owned(), "(1, 1), (1, 1)"),
        (chain("f (n - 1) + n"), "?h + 1 + 2 + 3 + 4"),
        (chain("(f (n - 1) + 1) * 2"), "* 2 + 1) * 2 + 1) * 2"),
        ("let rec f (n : Int) : ? = if n == 0 then ?h else f (n - 1) 7 in f 100000".to_owned(), "... 7 7 7"),
        (power.to_owned(), "1000000000"),
        (format!("1 - ({power})"), "-999999999"),
    ] {
        let run = run_within(LOOPS, &term, limits);
        let result = run.result.unwrap();
        assert!(run.cut && result.contains("...") && result.contains(part) && result.len() < 400, "{result}");
    }
}

#[test]
fn values_of_every_sort_outlive_collections() {
    let program = "
        def range (n : Int) : List Int = if n == 0 then [] else n :: range (n - 1)
        def item (n : Int) = (showInt n, n * 10000000000000000000, toFloat n, fun m -> m + n, #set[n], ?h + n)
        def sum (n : Int) : Int =
          foldl (fun all (text, big, float, f, set, _) ->
            f (all + textLength text + big / 10000000000000000000 + round float + length (setToList set))) 0 (map item (range n))";
    gives(program, "sum 9999 ==> 150033888");
}

#[test]
fn long_literals_and_chains_run() {
    let items = (0..70_000).map(|n| (n % 10).to_string()).collect::<Vec<_>>().join(",");
    assert_eq!(
        run_within("", &format!("foldl (+) 0 [{items}]"), Limits::default()).result.unwrap(),
        "315000"
    );
    let chain = "let x = x + 1 in ".repeat(5000);
    assert_eq!(run_within("", &format!("let x = 0 in {chain} x"), Limits::default()).result.unwrap(), "5000");
}

#[test]
fn a_cast_looks_at_each_object_once() {
    let program = "
        data Tree = Leaf | Node Tree Tree
        def pass (x : ?) : ? = x
        def range (n : Int) : List Int = if n == 0 then [] else n :: range (n - 1)
        def size (xs : ?) : Int = case xs of | [] -> 0 | _ :: rest -> 1 + size rest end
        def sum (xs : List Int) : Int = case xs of | [] -> 0 | x :: rest -> x + sum (pass rest) end
        def twin (n : Int) : Tree = if n == 0 then Leaf else let half = twin (n - 1) in Node half half
        def depth (tree : Tree) : Int = case tree of | Leaf -> 0 | Node left _ -> 1 + depth left end";
    let mut limits = Limits::default();
    limits.steps = 1_000_000;
    let run = run_within(program, "(size (range 20000), sum (range 20000), depth (pass (twin 60)))", limits);
    assert_eq!(run.result.unwrap(), "(20000, 200010000, 60)");
}

#[test]
fn each_place_of_a_named_hole_has_its_own_scope() {
    let program =
        "def f (x : Int) : Int = ?h\ndef g (y : Int) : Int = ?h\ndef k (z : Int) = case z of\n| ?h -> 1 end";
    let run = run_within(program, "(g 1, g 2, f 3, k 4)", Limits::default());
    let places: Vec<_> = run
        .reached
        .iter()
        .map(|it| (it.place.span.start.line, it.count, it.visits[0].first().map(|it| &*it.name)))
        .collect();
    assert_eq!(places, [(2, 2, Some("y")), (1, 1, Some("x")), (4, 1, None)]);
}

#[test]
fn a_hidden_name_is_shown_with_its_module() {
    gives(
        "data Answer = Just Int | Nothing
         def append = 0
         def mod = 1",
        r#"(concat [?xs, [1]], mapLookup 1 #map[1 := 2], Just 3) ==> (append#"Prelude" ?xs [1], Just#"Prelude" 2, Just 3)
        (append#"Prelude" ?xs [1], mod#"Prelude" ?n 2, map) ==> (append#"Prelude" ?xs [1], mod#"Prelude" ?n 2, map)"#,
    );
}
