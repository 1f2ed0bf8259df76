"""Operations on the model, which change nothing in place: telling items apart, comparing and thinning them."""
