{-# LANGUAGE Haskell2010, LambdaCase, NamedFieldPuns, RecordWildCards #-}
module Orders where

import Data.List (sortOn)
import qualified Data.Map as Map

data Size = Small | Medium | Large

data Order = Order { item :: String, size :: Size, count :: Int }

instance Show Size where
  show _ = "a size"

class Priced a where
  price :: a -> Int
  price thing = gross thing - 1
  gross :: a -> Int
  gross thing = price thing + 1
  {-# MINIMAL price | gross #-}

instance Priced Size where
  price = weight

weight :: Size -> Int
weight Small = 1
weight Medium = 2
weight Large = 4

single :: String -> Order
single name = Order { item = name, size = Medium, count = 1 }

-- | What an order costs.
total :: Order -> Int
total Order {..} = count * price size

label :: Maybe Order -> String
label = \case
  Just Order { item } -> item
  Nothing -> "none"

report :: [Order] -> IO ()
report orders = do
  let sums = Map.fromListWith (+) [(item order, total order) | order <- orders]
      ranked = sortOn snd (Map.toList sums)
  case ranked of
    [] -> putStrLn "no orders"
    (name, cost) : _ -> putStrLn (name ++ show cost)
