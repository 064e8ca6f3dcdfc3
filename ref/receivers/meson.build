foreach receiver : ['coloured_noise', 'joint_source', 'space_time', 'rotated', 'doa']
    subdir(receiver)
endforeach
