{-# LANGUAGE Haskell2010, DataKinds, GADTs, KindSignatures, TypeOperators #-}
-- | Constructors, tuples and lists as types. A tick may be left out wherever no type has the name.
module Lifting where

import Data.Kind (Type)

data Bar = Bar Char
type Plain = Bar                                 -- --: Plain : Type
type Lifted = 'Bar                               -- --: Lifted : Char -> Bar

data Nat = Z | S Nat
data Count (n :: Nat) = Count
data Apply (f :: Nat -> Type) (m :: Nat) (n :: Nat) = Apply (f n)

down :: Count (S (S (S (S a)))) -> Count (S a)
down Count = Count

ticked :: Count ('S ('S ('S (S a)))) -> Count (S a)
ticked = down

finish :: Apply Count Z n -> Count n
finish (Apply count) = count

shift :: Apply Count (S m) n -> Apply Count m (S n)
shift (Apply Count) = Apply Count

data Pair :: (Type, Type) -> Type where
  Pair :: a -> b -> Pair '(a, b)

data HList :: [Type] -> Type where
  HNil :: HList '[]
  (:&) :: a -> HList rest -> HList (a ': rest)
infixr 5 :&

first :: Pair '(Int, Bool) -> Int
first (Pair n _) = n

firstTwo :: HList [Int, Bool, Char] -> (Int, Bool)
firstTwo (n :& b :& _) = (n, b)

rest :: Pair ('(,) Char [Int]) -> HList '[] -> HList (Bool ': a) -> HList a
rest _ HNil (_ :& others) = others

example = firstTwo (1 :& True :& 'c' :& HNil)    -- --: example : (Int, Bool)
