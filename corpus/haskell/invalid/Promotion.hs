{-# LANGUAGE Haskell2010, DataKinds, GADTs, KindSignatures, TypeOperators #-}
module Promotion where
data Nat = Z | S Nat
data Vec :: * -> Nat -> * where      -- --: Vec : Type -> Nat -> Type
  Nil  :: Vec a Z
  Cons :: a -> Vec a n -> Vec a (S n)
data P :: [*] -> *                   -- --: P : [Type] -> Type
data T :: (*, *) -> *                -- --: T : (Type, Type) -> Type
type A = [Int]                       -- --: A : Type
type B = '[Int]                      -- --: B : [Type]
type C = [Int, Bool]                 -- --: C : [Type]
h :: T '(Char, [Int]) -> P '[] -> P (Bool ': a) -> P a
h = undefined
total :: Vec Z Int -> Int            -- --: error kind-mismatch --: error kind-mismatch
total = undefined
