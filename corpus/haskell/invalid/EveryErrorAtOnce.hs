{-# LANGUAGE Haskell2010 #-}
module EveryErrorAtOnce where
data A = A Maybe                     -- --: error kind-mismatch
data B = B (Int Bool)                -- --: error kind-mismatch
data C = C Strng                     -- --: error unbound-name
data D f = D (f _x) (f Int)          -- --: D : (Type -> Type) -> Type --: hole _x : Type
data E = E A (Either Int)            -- --: error kind-mismatch
good :: Int -> Maybe                 -- --: error kind-mismatch
good = undefined
instance Functor Int                 -- --: error kind-mismatch
data Fine f = Fine (f Int)           -- --: Fine : (Type -> Type) -> Type
