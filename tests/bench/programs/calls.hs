fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

tak :: Int -> Int -> Int -> Int
tak x y z = if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

total :: Int -> Int -> Int
total n t = if n == 0 then t else total (n - 1) $! t + n

main :: IO ()
main = print (fib 32 + tak 27 18 9 + total 5000000 0)
