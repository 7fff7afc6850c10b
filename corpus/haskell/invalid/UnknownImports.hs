{-# LANGUAGE Haskell2010 #-}
module UnknownImports where
import Some.Package
import qualified Other.Package as O
data A m a = A (Widget m) (O.Thing a) a -- --: A : KHole -> Type -> Type
data B = B Widget Maybe              -- --: error kind-mismatch
