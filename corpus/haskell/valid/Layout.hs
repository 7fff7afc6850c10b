{-# LANGUAGE Haskell2010, LambdaCase, GADTSyntax, ScopedTypeVariables #-}
-- | Terms of every shape, none of which hides or invents a declaration.
module Layout (Tree (..), Rose, Container (..), module Data.Maybe, (<+>),) where

import Data.Maybe; import qualified Data.List as L

{- A comment {- nested -} with
data Hidden = Hidden Maybe
-}
data Tree f a = Leaf | Tree f a :^: f a | Node { left, right :: !(Tree f a), label :: {-# UNPACK #-} !Int }
infixr 5 :^:, <+>

data Rose f a where { Rose :: f a -> [Rose f a] -> Rose f a ; Bud, Thorn :: Rose f a }

data Colour where
  Red :: Colour
  Mixed :: { shade :: Int } -> Colour
  deriving (Eq, Show)

class Container t where
  { empty :: t a
; insert :: a -> t a -> t a }

(<+>), (-->) :: Int -> Int -> Int
a <+> b = let x = a; y :: Int; y = b in x + y
a --> b = a where { c :: Int; c = b }

quotes :: String
quotes = ['"', '\'', '{'] ++ "-- {- \
\data NotOne = NotOne Maybe"

describe :: Maybe a -> Int; describe = \case Nothing -> 0; Just _ -> 1

one :: Int
one = let n = 1 in n; newtype After m = After (m Int)

record :: Tree [] Int
record = Node {
left = Leaf, right = Leaf, label = 0 }

class Sized t where
	size :: t a -> Int
        weight :: t a -> Int
	weight = size
