(:header "Slices of an image leave gaps until their newlines have line-height t"
 :text #("plain newlines
*
*
*
*
line-height t
*
*
*
*
"
         15 16 (display ((slice 0 0 72 12) (image :type svg :file "_picture.svg")))
         17 18 (display ((slice 0 12 72 12) (image :type svg :file "_picture.svg")))
         19 20 (display ((slice 0 24 72 12) (image :type svg :file "_picture.svg")))
         21 22 (display ((slice 0 36 72 12) (image :type svg :file "_picture.svg")))
         37 38 (display ((slice 0 0 72 12) (image :type svg :file "_picture.svg")))
         38 39 (line-height t)
         39 40 (display ((slice 0 12 72 12) (image :type svg :file "_picture.svg")))
         40 41 (line-height t)
         41 42 (display ((slice 0 24 72 12) (image :type svg :file "_picture.svg")))
         42 43 (line-height t)
         43 44 (display ((slice 0 36 72 12) (image :type svg :file "_picture.svg")))
         44 45 (line-height t))
 :columns 44
 :page-size "592px 322px")
