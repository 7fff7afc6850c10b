{-# LANGUAGE Haskell2010, TypeFamilies, TypeOperators, DataKinds, DerivingVia, DeriveFunctor #-}
module Members where
import Data.Kind (Type)
import GHC.TypeLits (type (+), type (<=?))
class Store f where                  -- --: Store : (Type -> Type) -> Constraint
  type Key f                         -- --: Key : (Type -> Type) -> Type
  type Key f = f                     -- --: error kind-mismatch
  data Slot f :: Type -> Type        -- --: Slot : (Type -> Type) -> Type -> Type
  fetch, peek :: Key f -> f a -> Maybe  -- --: error kind-mismatch
  place :: Slot f a -> f a
instance Store Maybe where
  type Key Maybe = Either Int        -- --: error kind-mismatch
  data Slot Maybe a = Slot Maybe     -- --: error kind-mismatch
data family Column a :: Type
data instance Column Maybe = Column  -- --: error kind-mismatch
data Point = Point { x, y :: Maybe } -- --: error kind-mismatch
data Plain = Plain deriving Functor  -- --: error kind-mismatch
data Boxed a = Boxed a deriving (Eq, Functor, Maybe) -- --: error kind-mismatch
newtype Age = Age Int deriving Eq via Maybe          -- --: error kind-mismatch
type Sum = 1 + Int                   -- --: error kind-mismatch
type Chain = 1 <=? 2 <=? 3           -- --: error syntax
data Flag (on :: 'True)              -- --: error kind-mismatch
default (Int, Maybe)                 -- --: error kind-mismatch
