module Shop.Order where

data Order (f :: * -> *)
