"""The X-11 method, after Ladiray and Quenneville (2001), Seasonal Adjustment with the X-11 Method."""
