module Basket where

total :: [(String, Int)] -> Int
total items = sum (map snd items

label :: Int -> String
label cents = "total: " ++ cents

cheapest :: [(String, Int)] -> String
cheapest = fst . minimun

receipt :: [(String, Int)] -> [String]
receipt items = map _line items
