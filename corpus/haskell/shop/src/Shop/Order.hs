module Shop.Order (Order (..), Status (Open, Paid), Ledger) where

import Shop.Customer

data Status = Open | Paid | Void
data Order f = Order { buyer :: f (Customer f), total :: f Int }
newtype Ledger (s :: Status) f = Ledger [Order f]    -- --: Ledger : Status -> (Type -> Type) -> Type
