{-# LANGUAGE CPP #-}
module Shop.Customer where

import {-# SOURCE #-} Shop.Order (Order)

#include "entity.h"

ENTITY(Customer)                     -- --: CustomerId : Type

data Customer f = Customer CustomerId [Order f]      -- --: Customer : (Type -> Type) -> Type
newtype Secret tag = Secret String   -- --: Secret : Type -> Type
