{-# LANGUAGE Haskell2010, PolyKinds, DataKinds, TypeFamilyDependencies, TypeOperators, GADTs #-}
{-# LANGUAGE ConstraintKinds, UndecidableInstances, MultiParamTypeClasses, FlexibleInstances #-}
{-# LANGUAGE RankNTypes, TypeApplications, FlexibleContexts, InstanceSigs, NoStarIsType #-}
-- | Type and data families: open, closed and associated.
module Families where

import Data.Kind (Constraint, Type)
import Data.Proxy
import Data.Type.Bool
import Data.Type.Equality
import GHC.TypeLits
import qualified GHC.Exts as Exts

type family Element c
type instance Element [a] = a

type family (xs :: [k]) ++ (ys :: [k]) :: [k] where
  '[] ++ ys = ys
  (x ': xs) ++ ys = x ': xs ++ ys
infixr 5 ++

type family Length xs where
  Length '[] = 0
  Length (_ : rest) = 1 + Length rest

type family Lookup (key :: Symbol) (table :: [(Symbol, v)]) :: v where
  Lookup key ('(key, value) ': _rest) = value
  Lookup key (_ ': rest) = Lookup key rest
  Lookup key '[] = TypeError ('Text "no field " ':<>: 'ShowType key)

type family Size (a :: k) :: Nat
type instance Size Int = 8
type instance Size Maybe = 1

type family Id a = r | r -> a where Id a = a

type Area w h = w * h + 2 * w `Div` 3
type Small n = If (n <=? 8 && Not (n == 0)) "small" "large"
type Fits n = (KnownNat n, n + 1 <= 64, Area n n ~ 4 + n)

data family Array (e :: Type) :: Type
data instance Array () = Units Int deriving Show
newtype instance Array (a, b) = Pairs (Array a, Array b)
data instance Array [a] where
  Rows :: [Array a] -> Array [a]

class Collection c where
  type Item c
  type Item c = Element c
  type Valid c (a :: Type) :: Constraint
  data Cursor c :: Type -> Type
  first :: Valid c a => c -> Cursor c a -> Item c

instance Collection [x] where
  type Item [x] = x
  type Valid [_] a = (Eq a, Show a)
  data Cursor [x] a = Before a | At x
  first :: [x] -> Cursor [x] a -> x
  first items _ = head items

class Wrapper t where
  type Inner t :: Type -> Type
  unwrap :: t a -> Inner t a

class Named a where
  type Name a :: Symbol

instance Named Maybe where type Name Maybe = "Maybe"
instance Named 'True where type Name 'True = "True"

type Applied = Size @Bool 'True

newtype Stack a = Stack [a]
instance Exts.IsList (Stack a) where
  type Item (Stack a) = a
  fromList = Stack
  toList (Stack items) = items
