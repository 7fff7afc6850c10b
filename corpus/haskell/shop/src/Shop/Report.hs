module Shop.Report where

import Database.PostgreSQL.Simple (Connection)
import Shop
import qualified Shop.Order as Order (Invoice)       -- --: error import

type Totals = Map CustomerId (Ledger 'Paid Maybe)
type Voided = Ledger 'Void Maybe     -- --: error unbound-name
type Leak = Secret Int               -- --: error unbound-name

unpaid :: Connection -> IO [Order]   -- --: error kind-mismatch
unpaid = undefined

summary :: Ledger Maybe Open -> String  -- --: error kind-mismatch --: error kind-mismatch
summary _ = _report                  -- --: hole _report : String
