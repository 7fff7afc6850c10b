{-# LANGUAGE Haskell2010 #-}
module Broken where
data A f = A (f Int ->               -- --: error syntax --: A : (Type -> Type) -> Type
half x = case x of ((( " -- --: error syntax
newtype B m a = B (m (A m, a))       -- --: B : (Type -> Type) -> Type -> Type
