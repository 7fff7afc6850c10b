import Data.List (foldl')

data Tree = Leaf | Node !Tree !Int !Tree

insert :: Int -> Tree -> Tree
insert x (Node left y right) = if x < y then Node (insert x left) y right else Node left y (insert x right)
insert x Leaf = Node Leaf x Leaf

items :: Tree -> [Int] -> [Int]
items (Node left x right) rest = items left (x : items right rest)
items Leaf rest = rest

range :: Int -> [Int]
range n = if n == 0 then [] else n : range (n - 1)

sorted :: Int -> Int
sorted seed =
  let keys = map (\n -> mod (n * n * 7919 + seed) 100003) (range 5000)
      tree = foldl' (\tree key -> insert key tree) Leaf keys
  in foldl' (\hash key -> mod (hash * 31 + key) 1000003) 0 (filter (\key -> key > 100) (items tree []))

main :: IO ()
main = print (foldl' (\total seed -> total + sorted seed) 0 (range 100))
