{-# LANGUAGE Haskell2010, DataKinds, GADTs, KindSignatures, TypeFamilies, TypeOperators, StandaloneDeriving #-}
{-# OPTIONS_GHC -Wincomplete-patterns #-}
-- | Lists that know their length, and the singletons that carry a length down to the terms.
module Vectors where

import Data.Kind (Type)
import Prelude hiding (head, replicate, sum, zipWith)

data Nat = Zero | Succ Nat

data Vec :: Type -> Nat -> Type where            -- --: Vec : Type -> Nat -> Type
  Nil :: Vec a Zero
  Cons :: a -> Vec a n -> Vec a (Succ n)

deriving instance Show a => Show (Vec a n)

head :: Vec a (Succ n) -> a
head (Cons x _) = x

sum :: Vec Int n -> Int
sum Nil = 0
sum (Cons x rest) = x + sum rest

zipWith :: (a -> b -> c) -> Vec a n -> Vec b n -> Vec c n
zipWith _ Nil Nil = Nil
zipWith f (Cons x xs) (Cons y ys) = Cons (f x y) (zipWith f xs ys)

type family m + n where
  Zero + n = n
  Succ m + n = Succ (m + n)

append :: Vec a m -> Vec a n -> Vec a (m + n)
append Nil ys = ys
append (Cons x xs) ys = Cons x (append xs ys)

data SNat :: Nat -> Type where
  SZero :: SNat Zero
  SSucc :: SNat n -> SNat (Succ n)

replicate :: SNat n -> a -> Vec a n
replicate SZero _ = Nil
replicate (SSucc n) x = Cons x (replicate n x)

twice x = replicate (SSucc (SSucc SZero)) x      -- --: twice : forall a. a -> Vec a (Succ (Succ Zero))
