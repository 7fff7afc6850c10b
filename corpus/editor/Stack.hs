{-# LANGUAGE TypeFamilies #-}
module Stack (Stack, Container (..)) where

import Data.Kind (Type)

-- | Last in, first out.
data Stack a = Empty | Push a (Stack a)

class Container f where
  type Index f :: Type
  insert :: a -> f a -> f a

instance Container Stack where
  type Index Stack = Int
  insert = Push

peek :: Stack a -> Maybe a
peek (Push top _) = Just top
peek Empty = Nothing
