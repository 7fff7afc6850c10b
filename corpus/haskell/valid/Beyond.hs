{-# LANGUAGE Haskell2010, PolyKinds, DataKinds, GADTs, TypeFamilies, RankNTypes, MagicHash, UnboxedTuples #-}
{-# LANGUAGE StandaloneKindSignatures, ImplicitParams, LinearTypes, UnliftedNewtypes, TypeOperators #-}
{-# LANGUAGE TypeApplications, UndecidableInstances #-}
-- | Kinds past the calculus are KHole, and never an error.
module Beyond where

import Data.Kind
import Data.Proxy
import GHC.Exts

data Dependent k (a :: k) = Dependent
type UsesDependent = Dependent Type Int

type Visible :: forall k -> k -> Type
data Visible k a = Visible
type UsesVisible = Visible (Type -> Type) Maybe

type family KindOf (b :: Bool) :: Type where
  KindOf 'True = Type
  KindOf 'False = Type -> Type

data Computed (a :: KindOf 'False) = Computed
type UsesComputed = Computed Maybe

data Shape :: Type -> Type where
  Flat :: Shape Int
  Deep :: Shape a -> Shape [a]
data Shaped (s :: Shape a) = Shaped
type UsesShaped = Shaped ('Deep 'Flat)

data Witness (p :: Proxy a) = Witness

apply :: forall r a (b :: TYPE r). (a -> b) -> a -> b
apply f x = f x

step :: Int# -> State# s -> (# State# s, Int# #)
step n s = (# s, n #)

newtype Raw = Raw Int#
type UsesRaw = Raw -> Raw

width :: (?columns :: Int) => Int
width = ?columns

swap :: (a, b) %1 -> (b, a)
swap (a, b) = (b, a)

data (f :+: g) a = InLeft (f a) | InRight (g a)
data Summed (s :: (Maybe :+: []) Bool) = Summed

type Second :: forall (f :: Type -> Type) a. f a -> Type
data Second x = Second
type UsesSecond = Second @Maybe @Bool 'Nothing
