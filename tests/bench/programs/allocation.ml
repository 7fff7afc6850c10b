type tree = Leaf | Node of tree * int * tree

let rec insert x = function
  | Node (left, y, right) -> if x < y then Node (insert x left, y, right) else Node (left, y, insert x right)
  | Leaf -> Node (Leaf, x, Leaf)

let rec items tree rest =
  match tree with Node (left, x, right) -> items left (x :: items right rest) | Leaf -> rest

let rec range n = if n = 0 then [] else n :: range (n - 1)

let sorted seed =
  let keys = List.map (fun n -> (n * n * 7919 + seed) mod 100003) (range 5000) in
  let tree = List.fold_left (fun tree key -> insert key tree) Leaf keys in
  List.fold_left (fun hash key -> (hash * 31 + key) mod 1000003) 0 (List.filter (fun key -> key > 100) (items tree []))

let () = print_endline (string_of_int (List.fold_left (fun total seed -> total + sorted seed) 0 (range 100)))
