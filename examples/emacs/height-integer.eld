(:header "An integer is a height in pixels, reached with space above"
 :text #("a row with no properties
line-height 40
line-height 10
"
         39 40 (line-height 40)
         54 55 (line-height 10))
 :columns 44
 :page-size "592px 232px")
