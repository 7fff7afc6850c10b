(* A class is a record that is passed by hand, or a functor where it abstracts over a type function. *)
type 'a monoid = { empty : 'a; combine : 'a -> 'a -> 'a }

let int = { empty = 0; combine = (fun x y -> x + y) }
let pair l r = { empty = (l.empty, r.empty); combine = (fun (a, b) (c, d) -> (l.combine a c, r.combine b d)) }

module type Monad = sig
  type 'a t
  val pure : 'a -> 'a t
  val bind : 'a t -> ('a -> 'b t) -> 'b t
end

module Maybe = struct
  type 'a t = 'a option
  let pure x = Some x
  let bind found next = match found with Some x -> next x | None -> None
end

module StateT (S : sig type t end) (M : Monad) = struct
  type 'a t = StateT of (S.t -> ('a * S.t) M.t)
  let run (StateT f) state = f state
  let pure x = StateT (fun state -> M.pure (x, state))
  let bind action next = StateT (fun state -> M.bind (run action state) (fun (x, after) -> run (next x) after))
  let tell monoid w = StateT (fun state -> M.pure ((), monoid.combine state w))
end

module Repeat (M : Monad) = struct
  let rec repeat n action = if n = 0 then M.pure () else M.bind (action n) (fun _ -> repeat (n - 1) action)
end

module State = StateT (struct type t = int * (int * int) end) (Maybe)
module Loop = Repeat (State)

let () =
  let monoid = pair int (pair int int) in
  print_endline (string_of_int (
    match State.run (Loop.repeat 1000000 (fun n -> State.tell monoid (n, (1, 2)))) monoid.empty with
    | Some (_, (a, (b, c))) -> a + b + c
    | None -> 0))
