"""The foreman's round: where and when to meet sweepers who keep moving."""
