/* Written by 'softbit conform --digests'. */
