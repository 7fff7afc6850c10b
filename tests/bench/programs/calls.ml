let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec tak (x : int) y z =
  if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

let rec sum n total = if n = 0 then total else sum (n - 1) (total + n)

let () = print_endline (string_of_int (fib 32 + tak 27 18 9 + sum 5000000 0))
