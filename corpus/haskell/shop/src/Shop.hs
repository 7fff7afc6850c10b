module Shop (module Shop.Order, module Export, Map) where

import Data.Map (Map)
import Shop.Customer as Export hiding (Secret)
import Shop.Order
