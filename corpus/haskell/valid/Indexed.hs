{-# LANGUAGE Haskell2010, PolyKinds, DataKinds, GADTs, TypeOperators, RankNTypes, UnicodeSyntax #-}
{-# LANGUAGE StandaloneKindSignatures, ConstraintKinds, QuantifiedConstraints, TypeFamilies #-}
{-# LANGUAGE MultiParamTypeClasses, FlexibleInstances, UndecidableInstances #-}
-- | Promotion, kind polymorphism and kind signatures.
module Indexed where

import Data.Kind
import Data.List.NonEmpty (NonEmpty (..))
import GHC.Generics

data Peano = Z | S Peano

data Vec ∷ Peano → ★ → ★ where
  Nil ∷ Vec Z a
  (:>) ∷ ∀ n a. a → Vec n a → Vec ('S n) a

type HList :: (k -> Type) -> [k] -> Type
data HList f xs where
  HNil :: HList f '[]
  (:&) :: f x -> HList f xs -> HList f (x : xs)

data Rep' (a :: k) = Rep'
newtype Flip f a b = Flip (f b a)
newtype (f :~> g) = Natural (forall x. f x -> g x)
data (f :+| g) a = L (f a) | R (g a)
data Dict c = c => Dict

type Effect = (Type -> Type) -> Type -> Type
data State s :: Effect where
  Get :: State s m s

type Tag :: forall k. k -> Type
data Tag a where
  TagInt :: Tag Int
  TagList :: Tag []
  TagApply :: Tag f -> Tag a -> Tag (f a)

type Path = 'S 'Z ':| '[ 'Z]
type Pairs = '[ '(Int, 'True), '(Bool, 'False)]
type Unit = '()

class Category c where
  identity :: c a a
  compose :: c b d -> c a b -> c a d

class (forall a. Eq a => Eq (f a)) => Equatable f

class Fields f where
  count :: f p -> Int

instance Fields U1 where count _ = 0
instance (Fields f, Fields g) => Fields (f :*: g) where count (a :*: b) = count a + count b
instance Fields f => Fields (M1 i ('MetaCons name fixity 'True) f) where count (M1 a) = count a

type Effects = [Effect]
data Union (es :: Effects) (e :: Effect) = Union

data Marker a where
  Marker :: forall k (a :: k). Marker a

type Handler :: Effects -> Effect
data Handler es m a = Handler

newtype Wrapped = Wrapped Effect
type Wrap e = 'Wrapped e

type Arrows k = k -> k -> Type
newtype Dual (c :: Arrows k) a b = Dual (c b a)  -- --: Dual : forall k. Arrows k -> k -> k -> Type
