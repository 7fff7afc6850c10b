-- One token is missing, doubled or mistaken in each. The rest is checked as if it were mended.
module Slips where

import import Data.Kind (Type)                -- --: error syntax

Shape = Dot | Line Int                        -- --: error syntax --: Line : Int -> Shape

type Colour = Red | Green                     -- --: error syntax --: Red : Colour

class Sized (a :: Type)                       -- --: error syntax
  size :: a -> Int

half : Int -> Int                             -- --: error syntax
half n = n `div` 2

double Int -> Int                             -- --: error syntax
double n = n * 2

-- A misspelled type variable is blamed, and not the equation that it spoils.
peek :: [itemm] -> Maybe item                 -- --: error type-mismatch
peek (first : _) = Just first
peek [] = Nothing

own :: Bool
own = half 4                                  -- --: error type-mismatch

orZero :: Maybe Int -> Int
orZero found = case found                     -- --: error syntax
  Just n -> n
  Nothing -> 0

sign :: Int -> Int
sign n = if n = 0 then 0 else 1               -- --: error syntax

echo :: IO ()
echo =                                        -- --: error syntax
  line <- getLine
  putStrLn line

-- What inference has not solved is numbered.
mapped :: Int
mapped = fmap                                 -- --: error type-mismatch
